#include "core/journal.h"

#include "core/bytes.h"
#include "core/seal.h"

/* The head is zero at both ends, where an erased page is not, so a torn one is told from a whole
 * one by more than its CRC. */
enum head_field {
    HEAD_START_MARK = 0,
    HEAD_KIND = 1,
    HEAD_COUNT = 2, /* of pages, or of PROM bytes */
    HEAD_BODY = 3,  /* page numbers of 10 bits each; or a PROM offset and the bytes */
    HEAD_CRC = 60,  /* over the head up to the end of the body */
    HEAD_END_MARK = 62,
};

enum head_kind {
    HEAD_UNDO = 0x00,
    HEAD_BURN = 0x01,
};

enum {
    PAGE_NUMBER_BITS = 10,
    BURN_BYTES = HEAD_BODY + 2,
};

_Static_assert(HEAD_BODY * 8 + JOURNAL_SLOTS * PAGE_NUMBER_BITS <= HEAD_CRC * 8, "head too small");
_Static_assert(BURN_BYTES + 1 + CARD_MAX_LOG_BLOCK <= HEAD_CRC, "head too small");

static void read_page(const struct card_chip *chip, uint32_t page, uint8_t out[CARD_PAGE_SIZE])
{
    chip->read(chip->context, page * CARD_PAGE_SIZE, out, CARD_PAGE_SIZE);
}

static bool page_holds(const struct card_chip *chip, uint32_t page, const uint8_t *data)
{
    uint8_t found[CARD_PAGE_SIZE];

    read_page(chip, page, found);
    return bytes_equal(found, data, CARD_PAGE_SIZE);
}

/* CHIP-3 */
static bool write_page(const struct card_chip *chip, uint32_t page, const uint8_t *data)
{
    chip->write_page(chip->context, page, data);
    return page_holds(chip, page, data);
}

/* How much of `size` bytes from `address` lies in its page. */
static size_t part_in_page(uint32_t address, size_t size)
{
    return min_size(size, CARD_PAGE_SIZE - address % CARD_PAGE_SIZE);
}

static uint32_t listed_page(const uint8_t *head, uint32_t slot)
{
    const uint32_t bit = slot * PAGE_NUMBER_BITS;

    return (uint32_t)get16(head + HEAD_BODY + bit / 8) >> (6 - bit % 8) & 0x3FF;
}

static void list_page(uint8_t *head, uint32_t slot, uint32_t page)
{
    const uint32_t bit = slot * PAGE_NUMBER_BITS;
    uint8_t *place = head + HEAD_BODY + bit / 8;

    put16(place, get16(place) | page << (6 - bit % 8));
}

static size_t head_size(const uint8_t *head)
{
    const size_t count = head[HEAD_COUNT];

    if (head[HEAD_KIND] == HEAD_BURN)
        return BURN_BYTES + count;
    return HEAD_BODY + (count * PAGE_NUMBER_BITS + 7) / 8;
}

static bool write_head(const struct card_chip *chip, uint8_t *head)
{
    put16(head + HEAD_CRC, card_crc(head, head_size(head)));
    return write_page(chip, JOURNAL_HEAD_PAGE, head);
}

static bool erase_head(const struct card_chip *chip)
{
    uint8_t blank[CARD_PAGE_SIZE];

    bytes_fill(blank, 0xFF, sizeof blank);
    return page_holds(chip, JOURNAL_HEAD_PAGE, blank) || write_page(chip, JOURNAL_HEAD_PAGE, blank);
}

/* Whether the head is whole, and asks only for writes that a transaction could have made. */
static bool head_is_live(const struct card_chip *chip, const uint8_t *head)
{
    const uint32_t count = head[HEAD_COUNT];

    if (head[HEAD_START_MARK] != 0 || get16(head + HEAD_END_MARK) != 0 ||
        head[HEAD_KIND] > HEAD_BURN || head_size(head) > HEAD_CRC ||
        get16(head + HEAD_CRC) != card_crc(head, head_size(head)))
        return false;
    if (head[HEAD_KIND] == HEAD_BURN)
        return count > 0 && get16(head + HEAD_BODY) + count <= chip->prom_size;
    for (uint32_t slot = 0; slot < count; slot++) {
        const uint32_t page = listed_page(head, slot);

        if (page < FIRST_DATA_PAGE || page >= chip->eeprom_size / CARD_PAGE_SIZE)
            return false;
    }
    return true;
}

static bool undo(const struct card_chip *chip, const uint8_t *head)
{
    for (uint32_t slot = 0; slot < head[HEAD_COUNT]; slot++) {
        const uint32_t page = listed_page(head, slot);
        uint8_t old[CARD_PAGE_SIZE];

        read_page(chip, JOURNAL_FIRST_SLOT + slot, old);
        if (!page_holds(chip, page, old) && !write_page(chip, page, old))
            return false;
    }
    return true;
}

static bool burn(const struct card_chip *chip, uint32_t address, const uint8_t *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        const uint32_t at = address + (uint32_t)done;
        const size_t part = part_in_page(at, size - done);
        uint8_t page[CARD_PAGE_SIZE];

        read_page(chip, at / CARD_PAGE_SIZE, page);
        bytes_copy(page + at % CARD_PAGE_SIZE, data + done, part);
        if (!write_page(chip, at / CARD_PAGE_SIZE, page))
            return false;
        done += part;
    }
    return true;
}

static bool invalidate(const struct card_chip *chip, uint32_t address)
{
    const uint8_t attribute = ATTRIBUTE_INVALIDATED;

    return burn(chip, address, &attribute, 1);
}

static bool redo(const struct card_chip *chip, const uint8_t *head)
{
    const uint32_t address = chip->eeprom_size + get16(head + HEAD_BODY);
    const uint8_t *block = head + BURN_BYTES;

    if (burn(chip, address + 1, block + 1, head[HEAD_COUNT] - 1U) && burn(chip, address, block, 1))
        return true;
    invalidate(chip, address);
    return false;
}

bool journal_recover(struct journal *journal)
{
    const struct card_chip *chip = &journal->chip;
    uint8_t head[CARD_PAGE_SIZE];

    read_page(chip, JOURNAL_HEAD_PAGE, head);
    const bool live = head_is_live(chip, head);
    if (live && head[HEAD_KIND] == HEAD_BURN)
        redo(chip, head);
    const bool undone = !live || head[HEAD_KIND] != HEAD_UNDO || undo(chip, head);

    /* A torn head is erased too: a later tear could otherwise make it whole again. */
    const bool erased = undone && erase_head(chip);
    journal->unsettled = live && !erased;
    return !journal->unsettled;
}

static bool commit_pages(struct journal *journal, const struct staged_page *pages, size_t count)
{
    const struct card_chip *chip = &journal->chip;
    uint8_t head[CARD_PAGE_SIZE] = {[HEAD_KIND] = HEAD_UNDO, [HEAD_COUNT] = (uint8_t)count};

    for (uint32_t slot = 0; slot < count; slot++) {
        uint8_t old[CARD_PAGE_SIZE];

        read_page(chip, pages[slot].number, old);
        if (!write_page(chip, JOURNAL_FIRST_SLOT + slot, old))
            return false;
        list_page(head, slot, pages[slot].number);
    }

    bool written = write_head(chip, head);
    for (size_t i = 0; written && i < count; i++)
        written = write_page(chip, pages[i].number, pages[i].data);
    if (written && erase_head(chip))
        return true;

    /* A failed erase may have spoilt the head, and undoing needs it in case power fails too. */
    if (written)
        write_head(chip, head);
    journal->unsettled = !undo(chip, head) || !erase_head(chip);
    return false;
}

bool journal_commit(struct journal *journal)
{
    const bool committed =
        !journal->overflowed &&
        (journal->count == 0 || commit_pages(journal, journal->staged, journal->count));

    journal_abort(journal);
    return committed;
}

void journal_abort(struct journal *journal)
{
    journal->count = 0;
    journal->overflowed = false;
}

bool journal_write_now(struct journal *journal, uint32_t address, const uint8_t *data, size_t size)
{
    struct staged_page page = {.number = (uint16_t)(address / CARD_PAGE_SIZE)};

    read_page(&journal->chip, page.number, page.data);
    bytes_copy(page.data + address % CARD_PAGE_SIZE, data, size);
    return commit_pages(journal, &page, 1);
}

bool journal_burn(struct journal *journal, uint32_t address, const uint8_t *block, size_t size)
{
    const struct card_chip *chip = &journal->chip;
    uint8_t head[CARD_PAGE_SIZE] = {[HEAD_KIND] = HEAD_BURN, [HEAD_COUNT] = (uint8_t)size};

    put16(head + HEAD_BODY, address - chip->eeprom_size);
    bytes_copy(head + BURN_BYTES, block, size);

    const bool burnt = write_head(chip, head) && redo(chip, head);
    journal->unsettled = !erase_head(chip);
    if (burnt && journal->unsettled)
        invalidate(chip, address);
    return burnt && !journal->unsettled;
}

/* The page's place among the staged ones; their count if it is not staged. */
static size_t staged_index(const struct journal *journal, uint32_t address)
{
    size_t index = 0;

    while (index < journal->count && journal->staged[index].number != address / CARD_PAGE_SIZE)
        index++;
    return index;
}

void journal_read(const struct journal *journal, uint32_t address, uint8_t *out, size_t size)
{
    journal->chip.read(journal->chip.context, address, out, size);
    for (size_t done = 0; journal->count > 0 && done < size;) {
        const uint32_t at = address + (uint32_t)done;
        const size_t part = part_in_page(at, size - done);
        const size_t index = staged_index(journal, at);

        if (index < journal->count)
            bytes_copy(out + done, journal->staged[index].data + at % CARD_PAGE_SIZE, part);
        done += part;
    }
}

void journal_write(struct journal *journal, uint32_t address, const uint8_t *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        const uint32_t at = address + (uint32_t)done;
        const size_t part = part_in_page(at, size - done);
        const size_t index = staged_index(journal, at);

        if (index == JOURNAL_SLOTS) {
            journal->overflowed = true;
            return;
        }
        struct staged_page *page = &journal->staged[index];
        if (index == journal->count) {
            journal->count++;
            page->number = (uint16_t)(at / CARD_PAGE_SIZE);
            read_page(&journal->chip, page->number, page->data);
        }
        bytes_copy(page->data + at % CARD_PAGE_SIZE, data + done, part);
        done += part;
    }
}

bool journal_read_sealed(const struct journal *journal, uint32_t address, uint8_t *block,
                         size_t size)
{
    journal_read(journal, address, block, size);
    return is_sealed(block, size);
}

void journal_write_sealed(struct journal *journal, uint32_t address, uint8_t *block, size_t size)
{
    seal(block, size);
    journal_write(journal, address, block, size);
}
