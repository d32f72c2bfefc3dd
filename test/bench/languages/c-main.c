/* Times generated codecs beside hand-written ones that make the same checks, on a little-endian host. */
#define _POSIX_C_SOURCE 199309L
#include <assert.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "records.h"

enum { COUNT = 256, PASSES = 2000, ROUNDS = 25 };

#define SAMPLE_FIELDS(X) X(field1, 0) X(field2, 8) X(field3, 16)
#define TICK_FIELDS(X) X(id, 0) X(time, 4) X(price, 12) X(quantity, 20) X(side, 24) X(venue, 26) X(ratio, 28)
#define PUT(name, at) memcpy(bytes + at, &value->name, sizeof value->name);
#define GET(name, at) memcpy(&value->name, bytes + at, sizeof value->name);

#define BY_HAND(name, Value, Byte, SIZE, body) \
    static inline int name(Value *value, Byte *bytes, size_t size, const char **field) { \
        (void)field; \
        if (size < SIZE) return 1; \
        body return 0; \
    }
BY_HAND(Sample_put, const Sample, uint8_t, 24, SAMPLE_FIELDS(PUT))
BY_HAND(Sample_get, Sample, const uint8_t, 24, SAMPLE_FIELDS(GET))
BY_HAND(Tick_put, const Tick, uint8_t, 32, TICK_FIELDS(PUT) bytes[25] = value->last;)
BY_HAND(Tick_get, Tick, const uint8_t, 32, TICK_FIELDS(GET) value->last = bytes[25] != 0;)

static double now(void) {
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return time.tv_sec * 1e9 + time.tv_nsec;
}

/* A function that gives the nanoseconds for one record. The barrier keeps every pass. */
#define TIMER(T, call) \
    __attribute__((noipa)) static double time_##call(T *values, uint8_t *bytes, size_t size) { \
        double start = now(); \
        for (int pass = 0; pass < PASSES; pass++) { \
            for (size_t i = 0; i < COUNT; i++) { \
                if (call(&values[i], bytes + i * T##_SIZE, size - i * T##_SIZE, NULL)) __builtin_trap(); \
            } \
            __asm__ volatile("" ::: "memory"); \
        } \
        return (now() - start) / PASSES / COUNT; \
    }
#define TIMERS(T) TIMER(T, T##_encode) TIMER(T, T##_put) TIMER(T, T##_decode) TIMER(T, T##_get)
TIMERS(Sample)
TIMERS(Tick)

static int ascending(const void *a, const void *b) {
    double first = *(const double *)a, second = *(const double *)b;
    return (first > second) - (first < second);
}

static double median(double times[ROUNDS]) {
    qsort(times, ROUNDS, sizeof *times, ascending);
    return times[ROUNDS / 2];
}

#define MEASURE(T, values) { \
    static uint8_t ours[COUNT * T##_SIZE], theirs[COUNT * T##_SIZE]; \
    static T decoded[COUNT], got[COUNT]; \
    double times[4][ROUNDS]; \
    for (int round = 0; round < ROUNDS; round++) { \
        times[0][round] = time_##T##_encode(values, ours, sizeof ours); \
        times[1][round] = time_##T##_put(values, theirs, sizeof theirs); \
        times[2][round] = time_##T##_decode(decoded, ours, sizeof ours); \
        times[3][round] = time_##T##_get(got, theirs, sizeof theirs); \
    } \
    assert(memcmp(ours, theirs, sizeof ours) == 0); \
    assert(memcmp(decoded, values, sizeof got) == 0 && memcmp(got, values, sizeof got) == 0); \
    printf(#T " write %f %f\n" #T " read %f %f\n", median(times[0]), median(times[1]), median(times[2]), median(times[3])); \
}

int main(void) {
    static Sample samples[COUNT];
    static Tick ticks[COUNT];
    for (int i = 0; i < COUNT; i++) {
        samples[i] = (Sample){i, -i * 1000003LL, i * 7000000001LL};
        Tick *tick = &ticks[i];
        tick->id = i;
        tick->time = 1.7e12 + i;
        tick->price = i / 8.0;
        tick->quantity = 100 - i;
        tick->side = i % 3;
        tick->last = i % 2;
        tick->venue = i * 31;
        tick->ratio = i / 4.0f;
    }
    MEASURE(Sample, samples)
    MEASURE(Tick, ticks)
    return 0;
}
