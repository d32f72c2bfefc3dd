/* The expected bytes follow from the rules for tails in docs/language.md, and not from a codec. */
#include <stdio.h>
#include <stdlib.h>
#include "tails.h"

#define CHECK(condition) \
    if (!(condition)) exit((fprintf(stderr, "line %d: %s\n", __LINE__, #condition), 1))
#define FAILS(call, code, name) CHECK((call) == (code) && strcmp(field, name) == 0)
#define HOLDS(buffer, expected) CHECK(memcmp(buffer, expected, sizeof expected - 1) == 0)

static const char *field;
static uint8_t first[200], second[200];
static size_t whole;

static void orders(void) {
    static const char expected[] =
        "\0\0\0\0\2\0\0\0" "\25\0\0\0\3\0\0\0" "\1\27\0\0\0\1\0\0\0" "\30\0\0\0"
        "\22\0\0\0\3\0\0\0\7" "\25\0\0\0\0\0\0\0\10" "tea" "\x21\x03" "\xff";
    static Order order, decoded;
    Line lines[2] = {{fixrec_text_of("tea"), 7}, {{NULL, 0}, 8}}, line;
    uint8_t marks[3] = {1, 2, 3};
    order.lines = Order_lines_of(lines, 2);
    order.marks = Order_marks_of(marks, 3);
    order.photo.present = true;
    order.photo.value = fixrec_bytes_of("\xff", 1);
    CHECK(!Order_size_of(&order, &whole, &field) && whole == 53);
    memset(first, 'x', sizeof first);
    FAILS(Order_encode(&order, first, 52, &field), FIXREC_SHORT_BUFFER, "Order");
    for (size_t i = 0; i < sizeof first; i++) CHECK(first[i] == 'x');
    CHECK(!Order_encode(&order, first, sizeof first, &field) && first[53] == 'x');
    HOLDS(first, expected);
    CHECK(!Order_lines_get(&order.lines, 1, &line, &field) && line.count == 8);

    FAILS(Order_size_at(first, 28, &whole, &field), FIXREC_SHORT_BUFFER, "Order");
    CHECK(!Order_size_at(first, 29, &whole, &field) && whole == 53);
    FAILS(Order_decode(&decoded, first, 52, &field), FIXREC_SHORT_BUFFER, "Order");
    CHECK(!Order_decode(&decoded, first, sizeof first, &field));
    CHECK(!Order_lines_get(&decoded.lines, 0, &line, &field));
    CHECK(line.name.data == (const char *)first + 47 && line.name.length == 3);
    FAILS(Order_lines_get(&decoded.lines, 2, &line, &field), FIXREC_BAD_VALUE, "Order.lines");

    /* A decoded value can go beside its own bytes, but not over them. */
    FAILS(Order_encode(&decoded, first, sizeof first, &field), FIXREC_BAD_VALUE, "Order.lines");
    FAILS(Order_encode(&decoded, first + 52, 100, &field), FIXREC_BAD_VALUE, "Order.photo");
    CHECK(!Order_encode(&decoded, first + 53, 100, &field));
    HOLDS(first, expected);
    HOLDS(first + 53, expected);
    decoded.lines.count = 1;
    CHECK(!Order_size_of(&decoded, &whole, &field) && whole == 44);
    decoded.marks.count = 4;
    FAILS(Order_size_of(&decoded, &whole, &field), FIXREC_BAD_VALUE, "Order.marks");

    first[29]++;
    FAILS(Order_decode(&decoded, first, sizeof first, &field), FIXREC_BAD_BYTES, "Line.name");
    first[29]--;
    first[25]++;
    FAILS(Order_decode(&decoded, first, sizeof first, &field), FIXREC_BAD_BYTES, "Order");
    first[28] = 0x10;
    FAILS(Order_size_at(first, 29, &whole, &field), FIXREC_BAD_BYTES, "Order");

    marks[2] = 16;
    FAILS(Order_encode(&order, second, sizeof second, &field), FIXREC_BAD_VALUE, "Order.marks");
    order.photo.value.length = SIZE_MAX;
    FAILS(Order_size_of(&order, &whole, &field), FIXREC_BAD_VALUE, "Order.photo");
    order.photo.value.length = (1u << 28) - 23;
    CHECK(!Order_size_of(&order, &whole, &field) && whole == (1u << 28) + 29);
    order.photo.value.length++;
    FAILS(Order_size_of(&order, &whole, &field), FIXREC_BAD_VALUE, "Order.photo");
    order.marks.count = (1u << 26) + 1;
    FAILS(Order_size_of(&order, &whole, &field), FIXREC_BAD_VALUE, "Order.marks");
    lines[1].name.length = 1;
    FAILS(Order_size_of(&order, &whole, &field), FIXREC_BAD_VALUE, "Line.name");
}

static void texts(void) {
    static Texts value;
    static const fixrec_char16 wide[] = {0xeb, 0xd800, 0};
    value.plain.data = "a\0\xff";
    value.plain.length = 3;
    value.wide = fixrec_utf16_of(wide);
    value.host = fixrec_ebcdic_of("A1");
    CHECK(!Texts_encode(&value, first, 47, &field));
    HOLDS(first + Texts_SIZE, "\13\0\0\0" "a\0\xef\xbf\xbd" "\0\xeb\xff\xfd" "\xc1\xf1");
    CHECK(!Texts_decode(&value, first, 47, &field));
    CHECK(value.wide.length == 2 && fixrec_utf16_at(&value.wide, 0) == 0xeb);
    CHECK(fixrec_ebcdic_at(&value.host, 1) == '1');
    value.exact = fixrec_text_of("\xff");
    FAILS(Texts_encode(&value, second, sizeof second, &field), FIXREC_BAD_VALUE, "Texts.exact");
}

static void grids(void) {
    static Grid grid;
    const uint16_t cells[] = {1, 2, 3};
    Grid_rows_item rows[] = {Grid_rows_of2(cells, 1), Grid_rows_of2(cells + 1, 2)}, row;
    uint16_t cell;
    grid.rows = Grid_rows_of(rows, 2);
    CHECK(!Grid_encode(&grid, first, sizeof first, &field));
    HOLDS(first + Grid_SIZE, "\26\0\0\0" "\20\0\0\0\1\0\0\0" "\22\0\0\0\2\0\0\0" "\1\0\2\0\3\0");
    CHECK(!Grid_decode(&grid, first, sizeof first, &field));
    CHECK(!Grid_rows_get(&grid.rows, 1, &row, &field));
    CHECK(!Grid_rows_get2(&row, 1, &cell, &field) && cell == 3);
    /* Bytes that change after decoding still lead nowhere outside the tail. */
    first[Grid_SIZE + 16] = 3;
    FAILS(Grid_rows_get(&grid.rows, 1, &row, &field), FIXREC_BAD_BYTES, "Grid.rows");
    grid.rows.count = 0;
    grid.few.count = 3;
    FAILS(Grid_size_of(&grid, &whole, &field), FIXREC_BAD_VALUE, "Grid.few");
}

int main(void) {
    orders();
    texts();
    grids();
    printf("ok");
    return 0;
}
