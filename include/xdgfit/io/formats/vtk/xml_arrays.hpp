// The arrays of VTK's XML files: text, base64 or raw bytes, which zlib may have compressed.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#ifdef XDGFIT_ZLIB
#include <zlib.h>
#endif

#include "xdgfit/io/formats/binary_numbers.hpp"
#include "xdgfit/io/formats/vtk/vtk_data.hpp"
#include "xdgfit/io/formats/vtk/xml.hpp"

namespace XDGFIT_DETAIL {

/// Bytes as they are, or from base64. Writers pad after a header, or only at the end.
class ByteSource {
 public:
  ByteSource(std::string where, std::string_view text, bool base64)
      : where_(std::move(where)), rest_(text), base64_(base64) {}

  std::string take(std::size_t n) {
    constexpr std::string_view digits =
        "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    std::string bytes(base64_ ? "" : rest_.substr(0, n));
    rest_.remove_prefix(bytes.size());
    for (; base64_ && bytes.size() < n && !rest_.empty(); rest_.remove_prefix(1)) {
      if (const std::size_t digit = digits.find(rest_[0]); digit != std::string_view::npos) {
        bits_ = (bits_ << 6U) | static_cast<unsigned>(digit);
        n_bits_ += 6;
      } else if (rest_[0] == '=') {
        n_bits_ = 0;
      } else if (!is_space(rest_[0])) {
        break;
      }
      if (n_bits_ >= 8) {
        n_bits_ -= 8;
        bytes += static_cast<char>(bits_ >> n_bits_);
      }
    }
    require(bytes.size() == n, where_, "its data are cut short or damaged; copy the file again");
    return bytes;
  }

 private:
  std::string where_;
  std::string_view rest_;
  bool base64_;
  unsigned bits_ = 0;
  unsigned n_bits_ = 0;
};

/// Appends a block of `size` bytes.
inline void inflate_block(std::string_view where, [[maybe_unused]] std::string_view packed,
                          [[maybe_unused]] std::size_t size, [[maybe_unused]] std::string& bytes) {
#ifdef XDGFIT_ZLIB
  constexpr std::size_t best_ratio = 1032;  // of the deflate format
  bool whole = size / best_ratio <= packed.size();
  if (whole) {
    bytes.resize(bytes.size() + size);
    auto got = static_cast<uLongf>(size);
    whole = ::uncompress(reinterpret_cast<Bytef*>(bytes.data() + bytes.size() - size), &got,
                         reinterpret_cast<const Bytef*>(packed.data()),
                         static_cast<uLong>(packed.size())) == Z_OK &&
            got == size;
  }
  require(whole, where, "its compressed data are damaged; copy the file again");
#else
  refuse(where,
         "it is compressed; build with the option XDGFIT_ZLIB, or save the file with no "
         "compressor");
#endif
}

class XmlArrays {
 public:
  XmlArrays(std::string where, const XmlTree& tree)
      : where_(std::move(where)),
        compressor_(tree.root().get("compressor")),
        size_type_{NumberType::Kind::natural, tree.root().get("header_type") == "UInt64" ? 8U : 4U,
                   tree.root().get("byte_order") == "BigEndian"} {
    if (const XmlElement* appended = tree.child(&tree.root(), "AppendedData")) {
      const std::string_view text = appended->text;
      appended_ = text.substr(std::min(text.find('_'), text.size() - 1) + 1);
      appended_base64_ = appended->get("encoding") != "raw";
    }
  }

  /// Nothing for an array of strings or bits.
  std::optional<VtkArray> read(const XmlElement& element, std::size_t tuples) {
    VtkArray array{element.get("Name")};
    const std::string where = message(where_, "the array ", in_quotes(array.name), ": ");
    const std::optional<NumberType> type = number_type(element.get("type"));
    if (!type) {
      return std::nullopt;
    }
    array.components = std::max<std::size_t>(1, count(element, "NumberOfComponents", max_columns));
    const std::size_t n = budget_.take(where_, tuples, array.components);
    const std::string format = element.get("format");
    if (format == "ascii") {
      std::string_view text = element.text;
      array.values = take_numbers(where_, array.name, text, n);
      require(take_word(text).empty(), where, "it has more than its ", n, " numbers");
    } else if (n > 0) {
      require(format == "binary" || format == "appended", where, "its format is ",
              in_quotes(format), ", not ascii, binary or appended");
      ByteSource source =
          format == "binary"
              ? ByteSource(where, element.text, true)
              : ByteSource(where, appended_.substr(count(element, "offset", appended_.size())),
                           appended_base64_);
      array.values = type->all(bytes_from(where, source, n * type->size));
    }
    return array;
  }

  /// An attribute that is a size; 0 if it is missing, or blank as PyFR leaves it.
  [[nodiscard]] std::size_t count(const XmlElement& element, std::string_view key,
                                  std::size_t limit) const {
    const std::string text = element.get(key);
    return trimmed(text).empty()
               ? 0
               : checked_count(where_, key, parse_plain_number(trimmed(text)).value_or(-1), limit);
  }

 private:
  [[nodiscard]] std::optional<NumberType> number_type(std::string_view name) const {
    using enum NumberType::Kind;
    for (const auto& [stem, kind] :
         {std::pair("Float", real), {"Int", integer}, {"UInt", natural}}) {
      for (std::size_t size = kind == real ? 4 : 1; size <= 8; size *= 2) {
        if (name == message(stem, 8 * size)) {
          return NumberType{kind, size, size_type_.big_endian};
        }
      }
    }
    return std::nullopt;
  }

  // Compressed data start with the number of blocks, their size, the last one's size if it is
  // smaller, and the size of each once it is packed.
  std::string bytes_from(const std::string& where, ByteSource& source, std::size_t size) const {
    const auto next = [&] {
      return checked_count(where, "a size", size_type_(source.take(size_type_.size)),
                           max_file_bytes);
    };
    const auto expect = [&](std::uint64_t stated) {
      require(stated == size, where, "it has ", stated, " bytes where ", size,
              " are needed; the file is damaged");
    };
    if (compressor_.empty()) {
      expect(next());
      return source.take(size);
    }
    require(compressor_ == "vtkZLibDataCompressor", where, "it is packed by ",
            in_quotes(compressor_), "; save the file with zlib or with no compressor");
    const std::size_t n_blocks = next();
    const std::size_t full = next();
    const std::size_t partial = next();
    const std::size_t last = partial > 0 ? partial : full;
    expect(n_blocks == 0 ? 0 : std::uint64_t{n_blocks - 1} * full + last);
    std::vector<std::size_t> packed;
    while (packed.size() < n_blocks) {
      packed.push_back(next());
    }
    std::string bytes;
    for (std::size_t i = 0; i < n_blocks; ++i) {
      inflate_block(where, source.take(packed[i]), i + 1 < n_blocks ? full : last, bytes);
    }
    return bytes;
  }

  std::string where_;
  std::string compressor_;
  NumberType size_type_;
  std::string_view appended_;
  bool appended_base64_ = false;
  ValueBudget budget_;
};

}  // namespace XDGFIT_DETAIL
