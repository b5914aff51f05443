// simdjson as a yardstick. It gives no tokens of ours, so it leaves the ring alone.
//
// Its first stage finds where tokens start and checks UTF-8, but neither their kinds nor their
// ends. Its whole parse also checks the grammar, converts numbers and unescapes strings.
#include <cstdlib>
#include <simdjson.h>

extern "C" __attribute__((visibility("default"))) void peer_scan(char *text, size_t size, void *)
{
    // Made in the first pass, which is not timed.
    static const simdjson::padded_string padded(text, size);
    static simdjson::dom::parser parser;
    if (parser.capacity() < size && parser.allocate(size))
        std::abort();
#ifdef FIRST_STAGE
    if (parser.implementation->stage1(reinterpret_cast<const uint8_t *>(padded.data()), size,
                                      simdjson::stage1_mode::regular))
        std::abort();
#else
    simdjson::dom::document_stream documents;
    if (parser.parse_many(padded, size).get(documents))
        std::abort();
    for (auto document : documents)
        if (document.error())
            std::abort();
#endif
}
