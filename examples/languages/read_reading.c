#include <stdio.h>

#include "reading.h"

int main(int argc, char **argv) {
  uint8_t bytes[Reading_SIZE];
  Reading reading;
  FILE *file = argc > 1 ? fopen(argv[1], "rb") : NULL;
  if (file == NULL || fseek(file, 126L * Reading_SIZE, SEEK_SET) != 0) return 1;
  size_t size = fread(bytes, 1, sizeof bytes, file);
  fclose(file);
  if (Reading_decode(&reading, bytes, size, NULL) != 0) return 1;
  printf("C reads the 127th: %u %s %g\n", (unsigned)reading.id, reading.sensor, reading.celsius);
  return 0;
}
