"""What the command xdgfit does: it reads a case file, and reports on it."""
