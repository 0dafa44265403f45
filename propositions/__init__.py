"""The paper's claims as data, and the checks that join `symbolic` and `numeric`."""
