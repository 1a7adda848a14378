// The YAML that Cantera's files are written in: maps, lists and scalars, in block and flow style.
// Anchors, aliases and tags are refused.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>
#include <vector>

#include "xdgfit/io/read/text_input.hpp"

namespace XDGFIT_DETAIL {

struct YamlNode {
  enum class Kind : char { scalar, list, map };
  Kind kind = Kind::scalar;
  int line = 0;
  std::string text{};  // of a scalar
  std::string key{};   // in the map that holds it
  std::vector<YamlNode> items{};

  /// Null if there is none.
  [[nodiscard]] const YamlNode* find(std::string_view name) const {
    const auto found = std::ranges::find(items, name, &YamlNode::key);
    return kind == Kind::map && found != items.end() ? &*found : nullptr;
  }
};

class YamlParser {
  using Kind = YamlNode::Kind;
  static constexpr int deepest = 50;  // mechanisms need 7; each level takes room on the stack

 public:
  YamlParser(std::string_view file, std::string_view text) : lines_(file, text) {}

  YamlNode parse() && {
    skip_space();
    YamlNode root = at_end() ? YamlNode{} : block(-1, 0);
    skip_space();
    expect(at_end(), "mend its indentation");
    return root;
  }

 private:
  [[nodiscard]] bool at_end() const { return rest_.empty(); }
  [[nodiscard]] int column() const {
    return at_end() ? -1 : static_cast<int>(rest_.data() - lines_.line().data());
  }
  [[nodiscard]] bool stands_alone(std::size_t at) const {
    return at + 1 == rest_.size() || is_blank(rest_[at + 1]);
  }
  [[nodiscard]] bool at_dash() const { return rest_.starts_with('-') && stands_alone(0); }
  [[nodiscard]] bool at_quote() const { return rest_.starts_with('"') || rest_.starts_with('\''); }
  [[nodiscard]] bool starts_line() const { return rest_.data() == trimmed(lines_.line()).data(); }

  void expect(bool condition, std::string_view remedy) const {
    if (!condition) {
      refuse(lines_.here(), at_end() ? "the end of the file" : in_quotes(rest_),
             " does not fit the YAML before it; ", remedy);
    }
  }

  bool next_line() {
    const bool more = lines_.next();
    rest_ = trimmed(lines_.line());
    return more;
  }

  // To the next character that counts, on this line or a later one.
  void skip_space() {
    rest_ = trimmed(rest_);
    while ((rest_.empty() || rest_[0] == '#' ||
            (column() == 0 && (rest_ == "---" || rest_ == "..." || rest_[0] == '%'))) &&
           next_line()) {
    }
  }

  // The length of the text without quotes that starts here.
  [[nodiscard]] std::size_t plain_length(bool in_flow) const {
    std::size_t n = 0;
    while (n < rest_.size() && !(rest_[n] == ':' && stands_alone(n)) &&
           !(rest_[n] == '#' && n > 0 && is_blank(rest_[n - 1])) &&
           !(in_flow && std::string_view(",[]{}").find(rest_[n]) != std::string_view::npos)) {
      ++n;
    }
    return n;
  }

  [[nodiscard]] bool at_key() const {
    const std::size_t close = at_quote() ? rest_.find(rest_[0], 1) : 0;
    const std::size_t end =
        at_quote() ? rest_.find_first_not_of(' ', close + 1) : plain_length(false);
    return end < rest_.size() && rest_[end] == ':' && rest_[0] != '[' && rest_[0] != '{';
  }

  // Its lines are indented further than `parent`.
  YamlNode block(int parent, int depth) {
    const bool list = at_dash();
    if (!list && !at_key()) {
      return flow(parent, depth, false);
    }
    expect(depth < deepest, "nest it less deeply");
    YamlNode node{list ? Kind::list : Kind::map, lines_.number()};
    for (const int own = column(); column() == own && at_dash() == list; skip_space()) {
      expect(lines_.line().find('\t') >= static_cast<std::size_t>(own), "indent with blanks");
      expect(list || at_key(), "give a key and a colon");
      YamlNode item{Kind::scalar, lines_.number()};
      const std::string key = list ? "" : take_key(node, false);
      rest_.remove_prefix(list ? 1 : 0);
      skip_space();
      if (!at_end() && !list && !starts_line()) {
        item = flow(own, depth + 1, false);
      } else if (column() > own || (!list && column() == own && at_dash())) {
        item = block(own, depth + 1);
      }
      node.items.push_back(std::move(item));
      node.items.back().key = key;
      skip_space();
      expect(at_end() || (starts_line() && column() <= own), "mend its indentation, or quote it");
    }
    return node;
  }

  std::string take_key(const YamlNode& map, bool in_flow) {
    constexpr std::size_t most_keys = 20'000;  // above any count of species; each is looked up
    const std::string key = at_quote() ? quoted() : std::string(take_plain(in_flow));
    rest_ = trimmed(rest_);
    expect(rest_.starts_with(':') && map.items.size() < most_keys, "give a key and a colon");
    require(map.find(key) == nullptr, lines_.here(), "the key ", in_quotes(key),
            " is here a second time; keep one");
    rest_.remove_prefix(1);
    return key;
  }

  std::string_view take_plain(bool in_flow) {
    const std::string_view text = rest_.substr(0, plain_length(in_flow));
    rest_.remove_prefix(text.size());
    return trimmed(text);
  }

  // A scalar, or a collection in brackets.
  YamlNode flow(int parent, int depth, bool in_flow) {
    expect(!at_end() && depth < deepest, "close each bracket");
    expect(std::string_view("&*!").find(rest_[0]) == std::string_view::npos,
           "write out anchors and aliases, and leave out tags");
    if (rest_[0] == '[' || rest_[0] == '{') {
      return collection(depth);
    }
    YamlNode node{Kind::scalar, lines_.number()};
    if (at_quote()) {
      node.text = quoted();
    } else if (!in_flow && (rest_[0] == '|' || rest_[0] == '>')) {
      while (next_line() && column() > parent) {
        node.text.append(node.text.empty() ? "" : " ").append(rest_);
      }
    } else {
      node.text = take_plain(in_flow);
      for (skip_space(); !at_end() && starts_line() && column() > parent &&
                         plain_length(in_flow) > 0 && (in_flow || !at_key());
           skip_space()) {
        node.text.append(" ").append(take_plain(in_flow));
      }
    }
    return node;
  }

  YamlNode collection(int depth) {
    const char close = rest_[0] == '[' ? ']' : '}';
    YamlNode node{close == ']' ? Kind::list : Kind::map, lines_.number()};
    rest_.remove_prefix(1);
    for (skip_space(); !rest_.starts_with(close); skip_space()) {
      const std::string key = node.kind == Kind::map ? take_key(node, true) : "";
      skip_space();
      node.items.push_back(flow(-1, depth + 1, true));
      node.items.back().key = key;
      skip_space();
      if (!rest_.starts_with(close) && !rest_.starts_with(',')) {
        expect(false, message("give a comma, or close the bracket of line ", node.line));
      }
      rest_.remove_prefix(rest_[0] == ',' ? 1 : 0);
    }
    rest_.remove_prefix(1);
    return node;
  }

  // An escape stands for the character behind it. Only notes have others.
  std::string quoted() {
    const int first = lines_.number();
    const char quote = rest_[0];
    const std::string_view escape = quote == '"' ? "\\" : "''";
    std::string text;
    rest_.remove_prefix(1);
    while (!rest_.starts_with(quote) || rest_.starts_with(escape)) {
      rest_.remove_prefix(rest_.starts_with(escape) ? 1 : 0);
      text += rest_.empty() ? ' ' : rest_[0];
      if (!rest_.empty()) {
        rest_.remove_prefix(1);
      } else if (!next_line()) {
        refuse(at_line(lines_.file(), first), "the quote is not closed; add the second one");
      }
    }
    rest_.remove_prefix(1);
    return text;
  }

  Lines lines_;
  std::string_view rest_;  // of the current line
};

}  // namespace XDGFIT_DETAIL
