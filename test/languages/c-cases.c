/* Fixed cases for c-cases.fixrec, in the common subset of C and C++. */
#include <assert.h>
#include <errno.h>
#include <stdio.h>

#include "cases.h"
#include "shared/money.h"

static uint8_t bytes[64];
static const char *field;

#define FAILS(call, error, name) assert((call) == (error) && strcmp(field, name) == 0)

#define WRITES(T, string, expected) { \
    T record; \
    memset(&record, 0, sizeof record); \
    memcpy(record.text, string, strlen(string)); \
    if (T##_encode(&record, bytes, T##_SIZE, NULL)) assert(strcmp(expected, "refused") == 0); \
    else assert(sizeof expected - 1 == T##_SIZE && memcmp(bytes, expected, T##_SIZE) == 0); \
}

#define REFUSES(change, name) { \
    Order order; \
    memset(&order, 0, sizeof order); \
    order.Side_ = Side_far; \
    assert(Order_encode(&order, bytes, sizeof bytes, NULL) == FIXREC_OK); \
    change; \
    FAILS(Order_encode(&order, bytes, sizeof bytes, &field), FIXREC_BAD_VALUE, name); \
}

static void strings(void) {
    WRITES(Text, "ab", "ab\0\0")
    WRITES(Text, "abcde", "abcd")
    WRITES(Text, "abc\xc3\xa9", "abc\0")
    WRITES(Text, "ab\xf0\x9f\x98", "ab\0\0")
    WRITES(Text, "\xffz", "\xef\xbf\xbdz")
    WRITES(Key, "ab", "ab  ")
    WRITES(Key, "abcde", "refused")
    WRITES(Key, "ab ", "refused")
    WRITES(Key, "\xed\xa0\x80", "refused")
    WRITES(Latin, "\xe9\xff!", "\xe9\xff")
}

static void bad_values(void) {
    REFUSES((order.fee.present = true, order.fee.value.cents = 1 << 23), "Money.cents")
    REFUSES((order.fee.present = true, strcpy(order.fee.value.code, "\x80")), "Money.code")
    REFUSES(order.Side_ = 2, "Order.Side")
    REFUSES(order.fills.count = 4, "Order.fills")
    REFUSES((order.fills.count = 1, order.fills.items[0] = 16), "Order.fills")
    REFUSES(order.id = -9007199254740992, "Order.id")
    REFUSES(order.price = 1000, "Order.price")
    REFUSES(order.day = 2932897, "Order.day")
    REFUSES(order.tier = -5, "Order.tier")
}

static void bad_buffers(void) {
    static Order order;
    FAILS(Order_encode(&order, bytes, Order_SIZE - 1, &field), FIXREC_SHORT_BUFFER, "Order");
    FAILS(Order_decode(&order, NULL, 0, &field), FIXREC_SHORT_BUFFER, "Order");
    bytes[0] = 2;
    FAILS(Order_decode(&order, bytes, sizeof bytes, &field), FIXREC_BAD_BYTES, "Order.fee");
}

static void awkward_names(void) {
    static Event event;
    value_ inner = {1, 2, 3, 4, 5, 6, {7}};
    assert(inner.class_ == 1 && inner.NULL_ == 3 && inner.size == 5 && inner.errno_ == 6);
    assert(size_ == 3 && HUGE_COUNT == UINT64_MAX && LOWEST == INT64_MIN);
    event.kind = Event_default;
    event.value.default_ = inner;
    assert(Event_encode(&event, bytes, sizeof bytes, NULL) == FIXREC_OK);
    assert(memcmp(bytes, "\0\1\2\3\4\5\6\7", Event_SIZE) == 0);
    event.kind = 9;
    FAILS(Event_encode(&event, bytes, sizeof bytes, &field), FIXREC_BAD_VALUE, "Event");
}

int main(void) {
    strings();
    bad_values();
    bad_buffers();
    awkward_names();
    printf("%d %d %s", Money_SIZE, Money_VERSION, Money_FINGERPRINT);
    return 0;
}
