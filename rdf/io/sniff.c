#include "rdf/io/sniff.h"

#include "base/memory.h"
#include "rdf/text.h"
#include "rdf/vocabulary.h"

#define CONVERT "convert it to Turtle, N-Triples or RDF/XML"
#define FETCH_AGAIN "if it was downloaded, the download failed"
#define UNPACK "unpack it first"

typedef struct {
    Slice mark;
    const char *name;
    const char *advice;
} UnsupportedFormat;

static bool refuse(const char *name, const char *advice, Error *error)
{
    return FAIL(error, ERROR_MEDIA_TYPE, "this is %s, which is not read; %s", name, advice);
}

static bool refuse_any(Slice head, const UnsupportedFormat *kinds, size_t count, Error *error)
{
    for (size_t i = 0; i < count; i++) {
        TRY(!slice_starts_with(head, kinds[i].mark) ||
            refuse(kinds[i].name, kinds[i].advice, error));
    }
    return true;
}

static bool contains(Slice text, Slice part)
{
    return slice_find(text, part) != SLICE_NOT_FOUND;
}

static bool starts_with_ignoring_case(Slice text, Slice start)
{
    return slice_equal_ignoring_case(slice_take(text, start.length), start);
}

/* What follows the first `mark`; empty if there is none. */
static Slice after(Slice text, Slice mark)
{
    return slice_drop(slice_drop(text, slice_find(text, mark)), mark.length);
}

bool sniff_check_binary(Slice head, Error *error)
{
    enum {
        TAR_MAGIC_OFFSET = 257
    };
    static const UnsupportedFormat kinds[] = {
        {SLICE_INIT("PK\x03\x04"), "a ZIP archive or a spreadsheet",
         "unpack it, or save it as CSV"},
        {SLICE_INIT("\xD0\xCF\x11\xE0"), "an Excel workbook", "save it as CSV"},
        {SLICE_INIT("\x28\xB5\x2F\xFD"), "Zstandard data", UNPACK},
        {SLICE_INIT("7z\xBC\xAF"), "a 7-Zip archive", UNPACK},
        {SLICE_INIT("\x1F\x8B"), "gzip data inside compressed data", UNPACK},
        {SLICE_INIT("$HDT"), "HDT", CONVERT},
        {SLICE_INIT("%PDF-"), "a PDF document", CONVERT},
    };
    if (slice_starts_with(slice_drop(head, TAR_MAGIC_OFFSET), SLICE("ustar")) &&
        memchr(head.data, 0, TAR_MAGIC_OFFSET)) {
        return refuse("a tar archive", UNPACK, error);
    }
    return refuse_any(head, kinds, COUNT_OF(kinds), error);
}

static Slice declared_encoding(Slice head)
{
    head = slice_trim(head);
    if (!slice_starts_with(head, SLICE("<?xml"))) {
        return SLICE("");
    }
    Slice declaration = slice_take(head, slice_find(head, SLICE("?>")));
    Slice value = slice_trim(after(after(declaration, SLICE("encoding")), SLICE("=")));
    Slice rest = slice_drop(value, 1);
    Slice name = value.length ? slice_split(&rest, value.data[0]) : value;
    /* These bytes were legible as ASCII, so a claim to be UTF-16 is left over from a conversion. */
    return starts_with_ignoring_case(name, SLICE("UTF-")) ? SLICE("") : name;
}

Slice sniff_encoding(Slice head)
{
    /* In a pattern, "x" is any byte but zero. */
    static const struct {
        Slice pattern;
        Slice encoding;
    } starts[] = {
        {SLICE_INIT("\xEF\xBB\xBF"), SLICE_INIT("UTF-8")},
        {SLICE_INIT("\xFF\xFE\0\0"), SLICE_INIT("UTF-32LE")},
        {SLICE_INIT("\0\0\xFE\xFF"), SLICE_INIT("UTF-32BE")},
        {SLICE_INIT("\xFF\xFE"), SLICE_INIT("UTF-16LE")},
        {SLICE_INIT("\xFE\xFF"), SLICE_INIT("UTF-16BE")},
        {SLICE_INIT("x\0\0\0"), SLICE_INIT("UTF-32LE")},
        {SLICE_INIT("\0\0\0x"), SLICE_INIT("UTF-32BE")},
        {SLICE_INIT("x\0"), SLICE_INIT("UTF-16LE")},
        {SLICE_INIT("\0x"), SLICE_INIT("UTF-16BE")},
    };
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        Slice pattern = starts[i].pattern;
        bool fits = head.length >= pattern.length;
        for (size_t j = 0; fits && j < pattern.length; j++) {
            fits = pattern.data[j] == 'x' ? head.data[j] != 0 : head.data[j] == pattern.data[j];
        }
        if (fits) {
            return starts[i].encoding;
        }
    }
    return declared_encoding(head);
}

/* A tag has an attribute or is closed later; an IRI in angle brackets does neither. */
static bool is_markup(Slice head)
{
    Slice rest = head;
    Slice tag = slice_split(&rest, '>');
    bool has_attribute = contains(tag, SLICE("=\"")) || contains(tag, SLICE("xmlns"));
    bool has_space = contains(tag, SLICE(" ")) || contains(tag, SLICE("\n")) ||
                     contains(tag, SLICE("\t")) || contains(tag, SLICE("\r"));
    Slice name = slice_drop(tag, 1);
    Slice closing = slice_take(rest, slice_find(rest, name));
    bool is_closed =
        name.length && closing.length < rest.length && slice_ends_with(closing, SLICE("</"));
    return slice_starts_with(tag, SLICE("<")) &&
           (slice_starts_with(tag, SLICE("<?xml")) || slice_starts_with(tag, SLICE("<!")) ||
            slice_equal_ignoring_case(name, SLICE("html")) || (has_attribute && has_space) ||
            is_closed);
}

/* An entity's value may hold tags. */
static Slice after_declaration(Slice text)
{
    while (text.length && text.data[0] != '>') {
        bool is_quote = text.data[0] == '"' || text.data[0] == '\'';
        text = is_quote ? after(slice_drop(text, 1), slice_take(text, 1)) : slice_drop(text, 1);
    }
    return text;
}

/* The root's start tag without its brackets; empty if the head does not reach it. */
static Slice find_root(Slice head)
{
    while ((head = after(head, SLICE("<"))).length) {
        if (slice_starts_with(head, SLICE("!--"))) {
            head = after(head, SLICE("-->"));
        } else if (starts_with_ignoring_case(head, SLICE("!DOCTYPE html"))) {
            return SLICE("html");
        } else if (slice_starts_with(head, SLICE("!ENTITY"))) {
            head = after_declaration(head);
        } else if (head.data[0] != '!' && head.data[0] != '?') {
            return slice_split(&head, '>');
        }
    }
    return head;
}

static bool check_root(Slice root, Format hint, Error *error)
{
    Slice name = slice_take(root, text_find(root, BYTES_ESCAPED_IN_IRI));
    name = contains(name, SLICE(":")) ? after(name, SLICE(":")) : name;
    if (slice_equal_ignoring_case(name, SLICE("html"))) {
        return refuse("an HTML page", FETCH_AGAIN, error);
    }
    if (slice_equal(name, SLICE("Ontology")) && !contains(root, SLICE(":about"))) {
        return refuse("OWL/XML", CONVERT, error);
    }
    if (slice_equal(name, SLICE("sparql"))) {
        return refuse("a table of SPARQL results", "ask with CONSTRUCT", error);
    }
    if (slice_equal_ignoring_case(name, SLICE("TriX"))) {
        return refuse("TriX", CONVERT, error);
    }
    /* Much other XML would pass for RDF/XML, and give nonsense. */
    bool is_rdf = !root.length || slice_equal(name, SLICE("RDF")) || contains(root, SLICE(RDF)) ||
                  (hint == FORMAT_RDFXML && contains(root, SLICE("xmlns")));
    return is_rdf || refuse("XML other than RDF/XML", CONVERT, error);
}

static bool check_text(Slice head, Error *error)
{
    static const UnsupportedFormat kinds[] = {
        {SLICE_INIT("Prefix("), "OWL functional syntax", CONVERT},
        {SLICE_INIT("Ontology("), "OWL functional syntax", CONVERT},
        {SLICE_INIT("Prefix: "), "OWL Manchester syntax", CONVERT},
        {SLICE_INIT("Ontology: "), "OWL Manchester syntax", CONVERT},
        {SLICE_INIT("format-version:"), "OBO", CONVERT},
        {SLICE_INIT("version https://git-lfs"), "a Git LFS pointer", "run \"git lfs pull\""},
    };
    Slice inside = slice_trim(slice_drop(head, 1));
    if ((slice_starts_with(head, SLICE("{")) && slice_starts_with(inside, SLICE("\""))) ||
        (slice_starts_with(head, SLICE("[")) && slice_starts_with(inside, SLICE("{")))) {
        return refuse(contains(head, SLICE("\"@")) ? "JSON-LD" : "JSON", CONVERT, error);
    }
    return refuse_any(head, kinds, COUNT_OF(kinds), error);
}

static bool is_patch(Slice head)
{
    static const Slice starts[] = {SLICE_INIT("TX"),  SLICE_INIT("H "), SLICE_INIT("PA "),
                                   SLICE_INIT("PD "), SLICE_INIT("A "), SLICE_INIT("D ")};
    for (size_t i = 0; i < COUNT_OF(starts); i++) {
        if (slice_starts_with(head, starts[i]) && !slice_starts_with(head, SLICE("TX:"))) {
            return true;
        }
    }
    return false;
}

static Slice skip_comments(Slice head)
{
    head = slice_trim(head);
    while (slice_starts_with(head, SLICE("#"))) {
        head = slice_trim(after(head, SLICE("\n")));
    }
    return head;
}

bool sniff_syntax(Slice head, Format hint, bool has_key, FileSyntax *syntax, Error *error)
{
    if (is_markup(slice_trim(head))) {
        *syntax = SYNTAX_RDFXML;
        return check_root(find_root(head), hint, error);
    }
    head = skip_comments(head);
    bool looks_like_turtle =
        slice_starts_with(head, SLICE("@prefix")) || slice_starts_with(head, SLICE("@base")) ||
        slice_starts_with(head, SLICE("PREFIX ")) || slice_starts_with(head, SLICE("<http"));
    bool is_named_table = hint == FORMAT_CSV || hint == FORMAT_TSV;
    if (!looks_like_turtle && (is_named_table || (has_key && !format_is_rdf(hint)))) {
        *syntax = SYNTAX_TABLE;
    } else {
        *syntax = is_patch(head) ? SYNTAX_PATCH : SYNTAX_TURTLE;
    }
    return check_text(head, error);
}
