// The records of RecordParser that hold other records.

#include <algorithm>
#include <bit>

#include "parser/nop2/record_parser.hpp"
#include "parser/scanning.hpp"

namespace enclose::parser::nop2 {
namespace {

/// A size is settled by a matrix whose extent it is, or by the length of a list in which it is the only open one.
void check_sizes_can_be_settled(const Definition& definition) {
  unsigned settled = 0;
  std::array<unsigned, 2> used{};
  for (std::size_t list = 0; list < 2; ++list) {
    for (const Formal& formal : definition.lists[list]) {
      used[list] |= formal.sizes;
      if (formal.rank() < 2) continue;
      for (const Term& extent : formal.declarator.parts) {
        if (extent.kind == Term::Kind::size) settled |= 1U << static_cast<unsigned>(extent.number.nearest() - 1);
      }
    }
  }
  for (const std::size_t list : {0, 1, 0}) {
    if (std::has_single_bit(used[list] & ~settled)) settled |= used[list];
  }
  for (const std::vector<Formal>& list : definition.lists) {
    for (const Formal& formal : list) {
      if ((formal.sizes & ~settled) == 0) continue;
      throw Mistake{formal.declarator.offset, "with several open sizes in one list, it is not clear where " +
                                                  in_quotes(formal.declarator.base_name()) + " ends"};
    }
  }
}

void check_formals_differ(const Definition& definition) {
  std::unordered_set<std::string_view> seen;
  for (const std::vector<Formal>& list : definition.lists) {
    for (const Formal& formal : list) {
      const std::string_view name = formal.declarator.base_name();
      if (!seen.insert(name).second) throw Mistake{formal.declarator.offset, in_quotes(name) + " names two arguments"};
    }
  }
}

}  // namespace

std::vector<Record> RecordParser::block(std::string_view closer) {
  const NestingGuard guard = nest();
  awaited_.push_back(closer);
  std::vector<Record> records;
  while (!at_block_end()) {
    if (!accept(";")) records.push_back(record_or_broken());
  }
  awaited_.pop_back();
  return records;
}

void RecordParser::close_block(const Token& opener, std::string_view closer) {
  if (accept(closer)) return;
  if (peek().kind == Token::Kind::end) {
    return files_.error({opener.offset, "this " + in_quotes(opener.text) + " has no " + in_quotes(closer)});
  }
  attempt(files_, [&] { fail(in_quotes(closer) + " to end the " + in_quotes(opener.text)); });
  const std::string_view found = peek().text.starts_with("else") ? "endif" : peek().text;
  if (std::ranges::count(awaited_, found) == 0) take();
}

template <class Step>
bool RecordParser::header(Step step) {
  const std::size_t first = position_;
  if (attempt(files_, step)) return true;
  int open = 0;
  for (std::size_t k = first; k < position_; ++k) open += tokens_[k].is("(") ? 1 : (tokens_[k].is(")") ? -1 : 0);
  while (!peek().starts_line && !at_block_end() && (open > 0 || position_ == first)) {
    open += peek().is("(") ? 1 : (peek().is(")") ? -1 : 0);
    take();
  }
  return false;
}

void RecordParser::counter(std::string_view& name, std::vector<Term>& values) {
  if (peek().kind != Token::Kind::name) fail("the name of a counter");
  name = take().text;
  if (open_bodies_ == 0) vocabulary_.data.insert(name);
  if (!accept("in")) expect("=");
  values.push_back(inner_list());
  expect(")");
}

Record RecordParser::loop() {
  const Token& opener = peek();
  Record record = start(Record::Kind::loop);
  const bool is_whole = header([&] {
    expect("(");
    counter(record.word, record.right);
  });
  record.body = block("endloop");
  close_block(opener, "endloop");
  return is_whole ? std::move(record) : Record{.offset = opener.offset};
}

Record RecordParser::selection() {
  const Token& opener = peek();
  Record record{.kind = Record::Kind::selection, .offset = opener.offset};
  bool is_whole = true;
  bool has_else = false;
  do {
    if (has_else) files_.error({peek().offset, "no branch can follow the 'else' of an 'if'"});
    Record branch = start(Record::Kind::branch);
    has_else = branch.word == "else";
    if (!has_else) {
      is_whole &= header([&] {
        expect("(");
        branch.left.push_back(expression());
        if (!accept(")")) fail("')'", peek().is("=") ? "a comparison is written ==" : "");
      });
    }
    branch.body = block("endif");
    record.body.push_back(std::move(branch));
  } while (peek().is("else") || peek().is("elseif"));
  close_block(opener, "endif");
  return is_whole ? std::move(record) : Record{.offset = opener.offset};
}

Term RecordParser::apply_block() {
  const NestingGuard guard = nest();
  const Token& opener = take();
  Term term{.kind = Term::Kind::apply, .offset = opener.offset, .parts = std::vector<Term>(1)};
  const bool is_whole = header([&] {
    expect("(");
    if (!peek().is("+") && !peek().is("*") && !peek().is("min") && !peek().is("max")) fail("one of + * +- min max");
    term.text = take().text;
    if (term.text == "+" && accept("-")) term.text = "+-";
    expect(",");
    counter(term.parts[0].text, term.parts);
  });
  ++open_bodies_;
  term.body = block("endapply");
  --open_bodies_;
  close_block(opener, "endapply");
  if (!is_whole) throw Mistake{opener.offset};
  return term;
}

std::vector<Formal> RecordParser::formals() {
  std::vector<Formal> list;
  std::optional<Type> type;
  while (!peek().is(";") && !peek().is(")")) {
    if (type_named(peek().text)) type = type_named(take().text);
    if (!type) fail("a type: real, int, bin, complex or string");
    sizes_seen_ = 0;
    Term name = declarator();
    list.push_back({*type, std::move(name), sizes_seen_});
    accept(",");
  }
  return list;
}

void RecordParser::function_header(Definition& definition) {
  if (peek().kind == Token::Kind::name && peek(1).is("=")) {
    definition.result = take().text;
    take();
  }
  if (peek().kind == Token::Kind::name) {
    definition.offset = peek().offset;
    definition.name = take().text;
    vocabulary_.functions.insert(definition.name);
  } else {
    attempt(files_, [&] { fail("the name of the function"); });
    if (peek(1).is("(")) take();
  }
  const Token& opener = peek();
  expect("(");
  definition.lists[0] = formals();
  if (accept(";")) definition.lists[1] = formals();
  const Token& closer = peek();
  expect(")");
  definition.header = {opener.text.data(), closer.offset + 1 - opener.offset};
  check_formals_differ(definition);
  check_sizes_can_be_settled(definition);
}

Record RecordParser::function() {
  const Token& opener = peek();
  Record record = start(Record::Kind::function);
  const std::size_t errors = files_.error_count();
  Definition definition{.offset = opener.offset};
  header([&] { function_header(definition); });
  definition.is_blackbox = accept("blackbox");
  ++open_bodies_;
  definition.body = block("endfunc");
  --open_bodies_;
  if (definition.is_blackbox && !definition.body.empty()) {
    files_.error({definition.body[0].offset, "'blackbox' is the whole body of a function"});
  }
  close_block(opener, "endfunc");
  definition.is_broken = files_.error_count() > errors;
  record.definition = std::make_shared<Definition>(std::move(definition));
  return record;
}

}  // namespace enclose::parser::nop2
