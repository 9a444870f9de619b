// `(* … *)` comments, which nest as in OCaml, and so are beyond a regular expression.

#include "tree_sitter/parser.h"

enum { NESTED_COMMENT };

// The blanks of `extras` in grammar.js.
static bool is_blank(int32_t c) {
  return c == ' ' || (c >= '\t' && c <= '\r') || c == 0x85 || c == 0xA0 || c == 0xAD || c == 0x1680 ||
         (c >= 0x2000 && c <= 0x200B) || c == 0x200E || c == 0x200F || c == 0x2028 || c == 0x2029 ||
         c == 0x202F || c == 0x205F || c == 0x2060 || c == 0x3000 || c == 0xFEFF;
}

static bool take(TSLexer *lexer, int32_t c) {
  if (lexer->lookahead != c) return false;
  lexer->advance(lexer, false);
  return true;
}

bool tree_sitter_simpl_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  while (is_blank(lexer->lookahead)) lexer->advance(lexer, true);
  if (!take(lexer, '(') || !take(lexer, '*')) return false;
  for (uint32_t depth = 1; depth > 0;) {
    if (lexer->eof(lexer)) return false;
    if (take(lexer, '(')) {
      depth += take(lexer, '*');
    } else if (take(lexer, '*')) {
      depth -= take(lexer, ')');
    } else {
      lexer->advance(lexer, false);
    }
  }
  lexer->result_symbol = NESTED_COMMENT;
  return true;
}

void *tree_sitter_simpl_external_scanner_create(void) { return NULL; }
void tree_sitter_simpl_external_scanner_destroy(void *payload) {}
unsigned tree_sitter_simpl_external_scanner_serialize(void *payload, char *buffer) { return 0; }
void tree_sitter_simpl_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {}
