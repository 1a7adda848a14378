runs_avx2: int
