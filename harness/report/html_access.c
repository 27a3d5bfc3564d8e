/* The page's picture of the access matrix: operations against rights and events. */
#include <stdlib.h>
#include <string.h>

#include "base/alloc.h"
#include "report/html_parts.h"

enum {
    BLOCK_COLUMNS = 22, /* as many as fit a printed page; a wider matrix is cut into blocks */
    CASES_NAMED = 4,
    FEWEST_FOLDED = 3, /* of the rows that repeat the one above them */
};

/* What a case says of its cell. Where several share one, the gravest speaks. */
enum finding {
    FINDING_NOT_TRIED,
    FINDING_AS_EXPECTED,
    FINDING_KNOWN,
    FINDING_CONFORMANCE,
    FINDING_SECURITY,
};
enum {
    FINDING_COUNT = FINDING_SECURITY + 1
};

static const char *const finding_styles[FINDING_COUNT] = {
    [FINDING_NOT_TRIED] = "untried", [FINDING_AS_EXPECTED] = "agreed",
    [FINDING_KNOWN] = "accepted",    [FINDING_CONFORMANCE] = "deviant",
    [FINDING_SECURITY] = "breach",
};

struct attempt {
    size_t block;
    size_t row;
    size_t column;
    const struct result_case *item;
};

struct matrix {
    struct headings rows;
    struct headings columns;
    size_t width;             /* of a block */
    struct attempt *attempts; /* by block, row and column */
    size_t count;
    size_t cells[FINDING_COUNT];
};

static bool is_allowed(const char *outcome)
{
    return strcmp(result_text(outcome), "allowed") == 0;
}

static bool differs(const struct result_access *access)
{
    return access->seen && is_allowed(access->seen) != is_allowed(access->expected);
}

static enum finding finding_of(const struct result_case *item)
{
    if (item->verdict == VERDICT_KNOWN)
        return FINDING_KNOWN;
    if (item->verdict == VERDICT_FAILED)
        return case_class(item) == CLASS_CONFORMANCE ? FINDING_CONFORMANCE : FINDING_SECURITY;
    if (differs(&item->access))
        return is_allowed(item->access.seen) ? FINDING_SECURITY : FINDING_CONFORMANCE;
    return item->verdict == VERDICT_PASSED && item->access.seen ? FINDING_AS_EXPECTED
                                                                : FINDING_NOT_TRIED;
}

static int by_cell(const void *left, const void *right)
{
    const struct attempt *a = left;
    const struct attempt *b = right;

    if (a->block != b->block)
        return a->block < b->block ? -1 : 1;
    if (a->row != b->row)
        return a->row < b->row ? -1 : 1;
    if (a->column != b->column)
        return a->column < b->column ? -1 : 1;
    return a->item < b->item ? -1 : a->item > b->item;
}

static size_t index_of(struct headings *headings, const char *name)
{
    const struct heading *heading = headings_add(headings, name, NULL);

    return (size_t)(heading - headings->items);
}

static struct matrix matrix_of(const struct result *run)
{
    struct matrix matrix = {.attempts = xcalloc(run->case_count + 1, sizeof *matrix.attempts)};

    for (size_t i = 0; i < run->case_count; i++) {
        const struct result_case *item = &run->cases[i];

        if (item->access.operation)
            matrix.attempts[matrix.count++] =
                (struct attempt){0, index_of(&matrix.rows, item->access.operation),
                                 index_of(&matrix.columns, item->access.situation), item};
    }
    if (!matrix.count)
        return matrix;

    const size_t blocks = (matrix.columns.count + BLOCK_COLUMNS - 1) / BLOCK_COLUMNS;

    matrix.width = (matrix.columns.count + blocks - 1) / blocks;
    for (size_t i = 0; i < matrix.count; i++)
        matrix.attempts[i].block = matrix.attempts[i].column / matrix.width;
    qsort(matrix.attempts, matrix.count, sizeof *matrix.attempts, by_cell);
    return matrix;
}

static bool outranks(const struct result_case *item, const struct result_case *other)
{
    if (finding_of(item) != finding_of(other))
        return finding_of(item) > finding_of(other);
    if (differs(&item->access) != differs(&other->access))
        return differs(&item->access);
    return case_failure_count(item) && !case_failure_count(other);
}

static void add_tooltip(struct buffer *out, const struct attempt *first, size_t count)
{
    markup_add(out, " title=\"%s; %s", first->item->access.operation,
               first->item->access.situation);
    for (size_t i = 0; i < count && i < CASES_NAMED; i++) {
        const struct result_case *item = first[i].item;

        markup_add(out, "&#10;%s: expected %s, %s%s (%s)", item->name, item->access.expected,
                   item->access.seen ? "seen " : "not tried", item->access.seen,
                   verdict_names[item->verdict]);
    }
    if (count > CASES_NAMED)
        buffer_printf(out, "&#10;and %zu more", count - CASES_NAMED);
    buffer_add_byte(out, '"');
}

static void add_sign(struct buffer *out, const struct result_case *item, bool mixed)
{
    const struct result_access *access = &item->access;
    const enum finding finding = finding_of(item);

    if (!access->seen || finding == FINDING_NOT_TRIED)
        buffer_add_text(out, is_allowed(access->expected) ? "a" : "r");
    else if (mixed && finding == FINDING_AS_EXPECTED)
        buffer_add_text(out, "◐");
    else
        buffer_add_text(out, is_allowed(access->seen) ? "●" : "○");
    if (finding > FINDING_AS_EXPECTED)
        buffer_add_text(out, differs(access) ? "!" : "*");
}

static enum finding add_cell(const struct html_run *page, const struct attempt *first, size_t count)
{
    const struct result_case *speaker = first->item;
    bool partly = false;
    bool mixed = false;

    for (size_t i = 1; i < count; i++) {
        if (outranks(first[i].item, speaker))
            speaker = first[i].item;
    }
    for (size_t i = 0; i < count; i++) {
        const struct result_case *item = first[i].item;

        if (finding_of(item) == FINDING_NOT_TRIED)
            partly = true;
        else if (is_allowed(item->access.seen) != is_allowed(speaker->access.seen))
            mixed = true;
    }

    const enum finding finding = finding_of(speaker);
    const bool linked = case_failure_count(speaker) > 0;

    markup_add(page->out, "<td class=\"%s%s\"", finding_styles[finding],
               partly && finding == FINDING_AS_EXPECTED ? " partly" : "");
    add_tooltip(page->out, first, count);
    buffer_add_byte(page->out, '>');
    if (linked)
        html_open_cause_link(page, page->causes->of_case[speaker - page->run->cases]);
    add_sign(page->out, speaker, mixed);
    buffer_add_text(page->out, linked ? "</a></td>" : "</td>");
    return partly && finding == FINDING_AS_EXPECTED ? FINDING_NOT_TRIED : finding;
}

/* The attempts of one row of one block. */
struct row {
    const struct attempt *first;
    size_t count;
    const char *name;
};

/* Empty past the block's last. */
static struct row row_at(const struct matrix *matrix, size_t block, size_t at)
{
    struct row row = {&matrix->attempts[at], 0, ""};

    while (at + row.count < matrix->count && row.first[row.count].block == block &&
           row.first[row.count].row == row.first->row)
        row.count++;
    if (row.count)
        row.name = matrix->rows.items[row.first->row].name;
    return row;
}

/* Whether it is the same operation with other arguments, with the same cells and no failure. */
static bool repeats(struct row row, struct row above)
{
    const size_t word = strcspn(above.name, " ");

    if (row.count != above.count || !above.name[word] ||
        strncmp(row.name, above.name, word + 1) != 0)
        return false;
    for (size_t i = 0; i < row.count; i++) {
        const struct result_case *one = row.first[i].item;
        const struct result_case *other = above.first[i].item;

        if (row.first[i].column != above.first[i].column || finding_of(one) != finding_of(other) ||
            finding_of(one) > FINDING_AS_EXPECTED ||
            is_allowed(one->access.expected) != is_allowed(other->access.expected))
            return false;
    }
    return true;
}

static void add_row(const struct html_run *page, struct matrix *matrix, struct row row, size_t from,
                    size_t to)
{
    size_t at = 0;

    markup_add(page->out, "<tr><th scope=\"row\">%s</th>", row.name);
    for (size_t column = from; column < to; column++) {
        const size_t start = at;

        while (at < row.count && row.first[at].column == column)
            at++;
        if (at > start)
            matrix->cells[add_cell(page, &row.first[start], at - start)]++;
        else
            buffer_add_text(page->out, "<td></td>");
    }
    buffer_add_text(page->out, "</tr>\n");
}

/* Adds the rows from attempt `at` that repeat `above`, as one line of names if there are several.
 * Gives the attempt after them. */
static size_t add_repeats(const struct html_run *page, struct matrix *matrix, struct row above,
                          size_t at, size_t from, size_t to)
{
    struct buffer rows = {0};
    struct buffer names = {0};
    struct html_run aside = *page;
    size_t count = 0;

    aside.out = &rows;
    for (struct row row; repeats(row = row_at(matrix, above.first->block, at), above);
         at += row.count) {
        add_row(&aside, matrix, row, from, to);
        markup_add(&names, "%s%s", count++ ? ", " : "", strchr(row.name, ' ') + 1);
    }
    if (count >= FEWEST_FOLDED)
        buffer_printf(page->out,
                      "<tr class=\"alike\"><th scope=\"row\">and %zu more, alike</th>"
                      "<td colspan=\"%zu\">%s</td></tr>\n",
                      count, to - from, buffer_text(&names));
    else
        buffer_add_text(page->out, buffer_text(&rows));
    buffer_free(&rows);
    buffer_free(&names);
    return at;
}

/* Adds the block that starts at attempt `at`, and gives the start of the next. A row with no cell
 * in the block is left out of it. */
static size_t add_block(const struct html_run *page, struct matrix *matrix, size_t at)
{
    const size_t block = matrix->attempts[at].block;
    const size_t from = block * matrix->width;
    const size_t rest = matrix->columns.count - from;
    const size_t to = from + (rest < matrix->width ? rest : matrix->width);

    buffer_add_text(page->out, "<div class=\"block\"><table class=\"grid\">\n"
                               "<thead><tr><th>Operation</th>");
    for (size_t column = from; column < to; column++)
        markup_add(page->out, "<th scope=\"col\"><span>%s</span></th>",
                   matrix->columns.items[column].name);
    buffer_add_text(page->out, "</tr></thead>\n<tbody>\n");
    for (struct row row; (row = row_at(matrix, block, at)).count > 0;) {
        add_row(page, matrix, row, from, to);
        at = add_repeats(page, matrix, row, at + row.count, from, to);
    }
    buffer_add_text(page->out, "</tbody></table></div>\n");
    return at;
}

static void add_legend(struct buffer *out, const struct matrix *matrix)
{
    static const char *const rows[][3] = {
        {"agreed", "●", "allowed, as expected"},
        {"agreed", "○", "refused, as expected"},
        {"agreed", "◐", "some of each, as expected"},
        {"untried", "a", "not tried; should be allowed"},
        {"untried", "r", "not tried; should be refused"},
        {"agreed partly", "○", "only some of its cases tried"},
        {"breach", "●!", "allowed, but should be refused"},
        {"deviant", "○!", "refused, but should be allowed"},
        {"deviant", "○*", "its case failed in another way"},
        {"breach", "", "a security failure, or may be"},
        {"deviant", "", "a conformance failure"},
        {"accepted", "", "a known failure"},
    };
    const size_t *cells = matrix->cells;

    buffer_printf(out,
                  "<p>Cells: <b>%zu</b> as expected, <b>%zu</b> failed, <b>%zu</b> known, "
                  "<b>%zu</b> not tried, or only in part. An empty cell has no case.</p>\n"
                  "<ul class=\"legend\">",
                  cells[FINDING_AS_EXPECTED], cells[FINDING_SECURITY] + cells[FINDING_CONFORMANCE],
                  cells[FINDING_KNOWN], cells[FINDING_NOT_TRIED]);
    for (size_t i = 0; i < COUNT_OF(rows); i++)
        markup_add(out, "<li><span class=\"%s\">%s</span> %s</li>", rows[i][0], rows[i][1],
                   rows[i][2]);
    buffer_add_text(out, "</ul>\n");
}

void html_add_access(const struct html_run *page)
{
    struct matrix matrix = matrix_of(page->run);
    struct buffer blocks = {0};
    struct html_run aside = *page;

    aside.out = &blocks;
    for (size_t at = 0; at < matrix.count;)
        at = add_block(&aside, &matrix, at);
    if (matrix.count) {
        html_open_section(page, "access", "Access matrix");
        add_legend(page->out, &matrix);
        buffer_printf(page->out, "%s</section>\n", buffer_text(&blocks));
    }
    buffer_free(&blocks);
    headings_free(&matrix.rows);
    headings_free(&matrix.columns);
    free(matrix.attempts);
}
