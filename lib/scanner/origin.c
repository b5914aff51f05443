/* What a scanner was compiled from. */
#include "parsed.h"
#include "scanner/scanner.h"

const relex_spec *relex_scanner_spec(const relex_scanner *scanner)
{
    return scanner->spec;
}

const relex_options *relex_scanner_options(const relex_scanner *scanner)
{
    return scanner->spec->options;
}
