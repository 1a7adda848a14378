"""A table of a capsule's loads against its incidence."""
import xdgfit

if __name__ == "__main__":
    print("incidence,drag,lift,moment,error")
    flow = None
    for incidence in (10, 20):
        flow = xdgfit.fit(xdgfit.capsule(), mach=10, incidence=incidence, accuracy=1e-2, start=flow)
        error = max(flow.errors.drag, flow.errors.lift, flow.errors.moment)
        print(f"{incidence},{flow.drag:.4f},{flow.lift:.4f},{flow.moment:.4f},{error:.1e}")
