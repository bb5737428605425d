# Effects, written once on top of the backend interface.
