// Reads version 1 of the schemas in c-versions.test.js, from bytes that were worked out by hand.
#include <assert.h>
#include <stdio.h>

// One imported header comes before the system's macros and one after, so only `small` is renamed.
#include "money.h"
#define st_mtime st_mtim.tv_sec
#define small char
#define PATH_MAX 4096
#include "order.h"
#undef st_mtime
#undef PATH_MAX

// id 258, sell, "Zoë", a removed byte, card with -3 cents and st_mtime 4, low 5 and delta -2.
static const uint8_t ORDER[] = {1, 2, 2, 'Z', 'o', 0xeb, 99, 2, 0xfd, 0xff, 4, 0xf5};
// One part, which is a list of the text "hi" and a null; then id 8, and the tail of 20 bytes.
static const uint8_t NOTE[] = {
    1, 1, 0, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 8, 20, 0, 0, 0,
    1, 18, 0, 0, 0, 2, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 'h', 'i'};

static Order order;
static const char *field;

static void reads_kept_fields(void) {
    memset(&order, 0xa5, sizeof order);
    assert(Order_decode_version(&order, 1, ORDER, sizeof ORDER, &field) == FIXREC_OK);
    assert(order.id == 258 && order.side == Side_sell);
    assert(memcmp(order.title, "Zo\xc3\xab\0\0", 7) == 0);
    assert(order.pay.kind == Pay_card);
    assert(order.pay.value.card.cents == -300 && order.pay.value.card.st_mtime == 4);
    assert(order.low == 5 && order.delta.present && order.delta.value == -2);
}

static void gives_defaults(void) {
    const Price *price = &order.prices[1];
    assert(price->id == 9 && price->PATH_MAX == 0.1f && price->small_ == 2);
    assert(order.least == INT64_MIN && order.most.low == 1 && order.most.high == 1);
    assert(strcmp(order.text, "a\"?\?/\xc3\xa9" "1") == 0);
    assert(order.wide[0] == 0xd83d && order.wide[1] == 0xde00 && order.wide[2] == 'a' && !order.wide[3]);
    assert(strcmp(order.euro, "\x80") == 0 && strspn(order.long_, "x") == 5000 && !order.long_[5000]);
    assert(order.key[0] == 0 && order.key[1] == 255 && order.at == 86400);
    assert(order.rate.present && order.rate.value == 150);
    assert(!order.none.present && order.list.count == 0 && order.next == Side_buy);
}

static bool is_refused(size_t at, uint8_t byte, const char *expected) {
    uint8_t bytes[sizeof ORDER];
    memcpy(bytes, ORDER, sizeof bytes);
    bytes[at] = byte;
    return Order_decode_version(&order, 1, bytes, sizeof bytes, &field) == FIXREC_BAD_BYTES &&
           strcmp(field, expected) == 0;
}

static void names_each_fault(void) {
    // Today has a member 7 and an arm 3, which version 1 did not.
    assert(is_refused(2, 7, "Order.side") && is_refused(7, 3, "Pay"));
    assert(Order_decode_version(&order, 1, ORDER, sizeof ORDER - 1, &field) == FIXREC_SHORT_BUFFER);
    assert(Order_decode_version(&order, 2, ORDER, sizeof ORDER, NULL) == FIXREC_SHORT_BUFFER);
    field = NULL;
    assert(Order_decode_version(&order, 3, ORDER, sizeof ORDER, &field) == FIXREC_UNKNOWN_VERSION);
    assert(strcmp(field, "Order") == 0);
}

static void passes_over_a_removed_tail(void) {
    Note note;
    assert(Note_decode_version(&note, 1, NOTE, sizeof NOTE, &field) == FIXREC_OK && note.id == 8);
    assert(Note_decode_version(&note, 1, NOTE, sizeof NOTE - 1, &field) == FIXREC_SHORT_BUFFER);
    static const size_t checked[] = {0, 1, 2, 6, 24, 25, 29};
    for (size_t i = 0; i < sizeof checked / sizeof *checked; i++) {
        uint8_t bytes[sizeof NOTE];
        memcpy(bytes, NOTE, sizeof bytes);
        bytes[checked[i]] = 3;
        assert(Note_decode_version(&note, 1, bytes, sizeof bytes, &field) == FIXREC_BAD_BYTES);
    }
}

int main(void) {
    reads_kept_fields();
    gives_defaults();
    names_each_fault();
    passes_over_a_removed_tail();
    Price price;
    const uint8_t zeros[Price_SIZE] = {0};
    assert(Price_decode_version == 5);
    assert(Price_decode_version_(&price, 0, zeros, sizeof zeros, NULL) == FIXREC_OK && price.id == 0);
    printf("ok");
}
