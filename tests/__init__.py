import os

# Each test process has one core to itself, so numpy's own threads would only compete. Set before numpy loads.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
