import sys
from pathlib import Path

from reading import Reading

reading = Reading.deserialize(Path(sys.argv[1]).read_bytes(), 126 * Reading.SIZE)
print("Python reads the 127th:", reading.id, reading.sensor, reading.celsius)
