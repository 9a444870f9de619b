// The tokens that need more than a regular expression: comments nest, and an operator ends where a comment starts.

#include "tree_sitter/parser.h"

#include <string.h>

enum Token { BLOCK_COMMENT, OPERATOR, BAR };

void *tree_sitter_lama_external_scanner_create(void) { return NULL; }
void tree_sitter_lama_external_scanner_destroy(void *payload) {}
unsigned tree_sitter_lama_external_scanner_serialize(void *payload, char *buffer) { return 0; }
void tree_sitter_lama_external_scanner_deserialize(void *payload, const char *buffer, unsigned length) {}

static bool is_space(int32_t c) {
  return c == ' ' || (c >= '\t' && c <= '\r') || c == 0xa0 || c == 0x1680 || (c >= 0x2000 && c <= 0x200b) ||
         c == 0x85 || c == 0xad || c == 0x200e || c == 0x200f || c == 0x2028 || c == 0x2029 ||
         c == 0x202f || c == 0x205f || c == 0x2060 || c == 0x3000 || c == 0xfeff;
}

static bool is_minus(int32_t c) { return c == '-' || c == 0x2212 || c == 0x2013; }

static bool is_symbol(int32_t c) {
  switch (c) {
    case '+': case '*': case '/': case '%': case '$': case '#': case '@': case '!': case '|':
    case '&': case '^': case '~': case '?': case '<': case '>': case ':': case '=': case '\\':
    // × · ÷ ← ∗ ∧ ∨ ≔ ≠ ≤ ≥ ⋅ ⩽ ⩾
    case 0xd7: case 0xb7: case 0xf7: case 0x2190: case 0x2217: case 0x2227: case 0x2228:
    case 0x2254: case 0x2260: case 0x2264: case 0x2265: case 0x22c5: case 0x2a7d: case 0x2a7e:
      return true;
    default:
      return is_minus(c);
  }
}

static int32_t take(TSLexer *lexer) {
  int32_t c = lexer->lookahead;
  lexer->advance(lexer, false);
  return c;
}

static bool take_if(TSLexer *lexer, int32_t c) { return lexer->lookahead == c && take(lexer); }

// One that never closes runs to the end, so that its start can be blamed.
static void rest_of_comment(TSLexer *lexer) {
  for (size_t depth = 1; depth > 0 && !lexer->eof(lexer);) {
    int32_t c = take(lexer);
    if (c == '(' && take_if(lexer, '*')) depth++;
    if (c == '*' && take_if(lexer, ')')) depth--;
  }
}

static bool block_comment(TSLexer *lexer) {
  if (!take_if(lexer, '(') || !take_if(lexer, '*')) return false;
  rest_of_comment(lexer);
  lexer->result_symbol = BLOCK_COMMENT;
  return true;
}

static bool is_word(int32_t c) {
  return c == '_' || (c >= '0' && c <= '9') || ((c | 0x20) >= 'a' && (c | 0x20) <= 'z');
}

// Reads the rest of a word, and tells whether it is a keyword that an expression can have and a pattern cannot.
static bool takes_keyword(TSLexer *lexer, int32_t first) {
  char word[10] = {' ', (char)first};
  size_t length = 2;
  while (is_word(lexer->lookahead)) {
    char c = (char)take(lexer);
    if (length < sizeof word - 2) word[length++] = c;
  }
  word[length] = ' ';
  return lexer->lookahead <= 0x7f && strstr(" case do esac eta for fun if infix lazy skip while ", word) != NULL;
}

// In an arm, a `|` can also be an operator of the program's. It is one if no `->` comes before the expression ends.
// What looks like a pattern with a mistake after it counts as an arm, since that gives the better error.
static bool starts_arm(TSLexer *lexer) {
  size_t depth = 0;
  bool follows_operand = false, follows_hash = false;
  for (int left = 2000; left > 0 && !lexer->eof(lexer); left--) {
    int32_t c = take(lexer);
    if (is_space(c)) continue;
    if (c == '(' && take_if(lexer, '*')) {
      rest_of_comment(lexer);
    } else if (is_minus(c) && take_if(lexer, c)) {
      while (!lexer->eof(lexer) && take(lexer) != '\n') {}
    } else if (c == '"' || c == '\'') {
      if (c == '\'' && !lexer->eof(lexer)) take(lexer);
      while (!lexer->eof(lexer) && lexer->lookahead != '\n' && take(lexer) != c) {}
      if (c == '\'') take_if(lexer, c);
      follows_operand = true;
    } else if (c == '(' || c == '[' || c == '{') {
      depth++;
    } else if (c == ')' || c == ']' || c == '}') {
      if (depth-- == 0) return true;
      follows_operand = true;
    } else if (c > 0x7f) {
      return true;
    } else if (depth > 0) {
      continue;
    } else if (is_word(c)) {
      if (takes_keyword(lexer, c) && !follows_hash) return false;
      follows_hash = false;
      if (follows_operand) return true;
      follows_operand = true;
    } else if (c == '|' || c == ';') {
      return false;
    } else if (c == '=' || (c == '-' && lexer->lookahead == '>')) {
      return true;
    } else {
      follows_hash = c == '#';
      follows_operand = false;
    }
  }
  return true;
}

static bool symbols(TSLexer *lexer, const bool *valid) {
  bool found = false;
  if (valid[BAR] && take_if(lexer, '|')) {
    lexer->mark_end(lexer);
    lexer->result_symbol = BAR;
    // The patterns `-1` and `#val` may touch the bar.
    int32_t c = lexer->lookahead;
    if (!valid[OPERATOR]) return true;
    if (!is_symbol(c)) {
      if (!starts_arm(lexer)) lexer->result_symbol = OPERATOR;
      return true;
    }
    take(lexer);
    int32_t next = lexer->lookahead;
    if (is_minus(c) && (next == c || (next >= '0' && next <= '9'))) return true;
    if (c == '#' && next >= 'a' && next <= 'z') return true;
    lexer->mark_end(lexer);
    found = true;
  }
  while (valid[OPERATOR] && is_symbol(lexer->lookahead)) {
    int32_t c = take(lexer);
    if (is_minus(c) && lexer->lookahead == c) break;
    lexer->mark_end(lexer);
    found = true;
  }
  lexer->result_symbol = OPERATOR;
  return found;
}

bool tree_sitter_lama_external_scanner_scan(void *payload, TSLexer *lexer, const bool *valid) {
  while (is_space(lexer->lookahead)) lexer->advance(lexer, true);
  return lexer->lookahead == '(' ? block_comment(lexer) : symbols(lexer, valid);
}
