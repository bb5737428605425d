#include "core/io/metadata/tiff_directory.h"

#include <algorithm>

#include "core/io/codecs/bytes.h"

namespace pyrblur::io {
namespace {

constexpr int kLong = 4;
constexpr int kLong8 = 16;
// Bounds what a damaged directory can make us read.
constexpr std::size_t kMaxEntries = 1024;
constexpr std::size_t kMaxValueBytes = std::size_t{256} << 20;

// 0 for an unknown type.
std::size_t value_bytes(int type) {
  constexpr std::size_t kSizes[] = {0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
  return type < std::ssize(kSizes) ? kSizes[type] : 0;
}

bool points_to_child(int tag, int depth) {
  return depth == 0 ? tag == 34665 || tag == 34853 : depth == 1 && tag == 40965;
}

std::size_t count_bytes(const TiffLayout& layout) { return layout.is_big ? 8 : 2; }
std::size_t entry_bytes(const TiffLayout& layout) { return 4 + 2 * layout.offset_bytes(); }

}  // namespace

Bytes reordered(const TiffField& field, std::endian order) {
  Bytes values = field.values;
  if (order == std::endian::little) return values;
  const bool is_fraction = field.type == 5 || field.type == 10;
  const auto size = static_cast<std::ptrdiff_t>(is_fraction ? 4 : value_bytes(field.type));
  for (auto value = values.begin(); value != values.end(); value += size) std::reverse(value, value + size);
  return values;
}

TiffParser::TiffParser(Fetch fetch) : fetch_(std::move(fetch)) {
  const Bytes header = fetch_(0, 16);
  layout_.order = header.starts_with("MM") ? std::endian::big : std::endian::little;
  layout_.is_big = load_number(header, 2, 2, layout_.order) == '+';
  first_directory_ = load_number(header, layout_.first_link(), layout_.offset_bytes(), layout_.order);
}

void TiffParser::add_entry(std::string_view entry, int depth, TiffDirectory& to) {
  const std::size_t wide = layout_.offset_bytes();
  const auto number = [&](std::size_t at, std::size_t size) {
    return load_number(entry, at, size, layout_.order);
  };
  const auto tag = static_cast<int>(number(0, 2));
  const auto type = static_cast<int>(number(2, 2));
  const std::uint64_t count = number(4, wide);
  if (value_bytes(type) == 0 || count >= budget_ / value_bytes(type)) return;
  const std::size_t size = count * value_bytes(type);
  if (points_to_child(tag, depth)) {
    const bool is_repeat = std::any_of(to.children.begin(), to.children.end(),
                                       [&](const TiffDirectory& child) { return child.tag == tag; });
    if (count != 1 || size > wide || is_repeat) return;
    to.children.emplace_back(directory(number(4 + wide, size), depth + 1)).tag = tag;
    return;
  }
  Bytes values = size <= wide ? Bytes(entry.substr(4 + wide, size)) : fetch_(number(4 + wide, wide), size);
  budget_ -= values.size();
  if (values.size() == size) to.fields[tag] = {type, reordered({type, values}, layout_.order)};
}

TiffDirectory TiffParser::directory(std::uint64_t offset, int depth) {
  if (depth == 0) budget_ = kMaxValueBytes;
  const std::size_t head = count_bytes(layout_);
  const std::size_t each = entry_bytes(layout_);
  const std::uint64_t count = load_number(fetch_(offset, head), 0, head, layout_.order);
  if (count > kMaxEntries) throw Error("the file is corrupt");
  const Bytes entries = fetch_(offset + head, count * each + layout_.offset_bytes());

  TiffDirectory result;
  result.link = offset + head + count * each;
  result.next = load_number(entries, count * each, layout_.offset_bytes(), layout_.order);
  for (std::size_t i = 0; i < count; ++i) {
    try {
      add_entry(std::string_view(entries).substr(i * each, each), depth, result);
    } catch (const Error&) {
      continue;
    }
  }
  return result;
}

Bytes serialise(TiffDirectory& directory, std::uint64_t offset, const TiffLayout& layout) {
  const std::size_t wide = layout.offset_bytes();
  std::map<int, TiffField> fields = directory.fields;
  for (const auto& child : directory.children) fields[child.tag] = {};
  directory.link = offset + count_bytes(layout) + fields.size() * entry_bytes(layout);

  Bytes tail;
  const auto tail_offset = [&] {
    tail.resize(tail.size() + tail.size() % 2);
    return directory.link + wide + tail.size();
  };
  for (TiffDirectory& child : directory.children) {
    const std::uint64_t at = tail_offset();
    fields[child.tag] = {layout.is_big ? kLong8 : kLong, number_bytes(at, wide, std::endian::little)};
    child.next = 0;
    tail += serialise(child, at, layout);
  }

  Bytes bytes = number_bytes(fields.size(), count_bytes(layout), layout.order);
  for (const auto& [tag, field] : fields) {
    bytes += number_bytes(tag, 2, layout.order) + number_bytes(field.type, 2, layout.order) +
             number_bytes(field.values.size() / value_bytes(field.type), wide, layout.order);
    const Bytes values = reordered(field, layout.order);
    if (values.size() <= wide) {
      bytes.append(values).append(wide - values.size(), '\0');
    } else {
      bytes += number_bytes(tail_offset(), wide, layout.order);
      tail += values;
    }
  }
  return bytes + number_bytes(directory.next, wide, layout.order) + tail;
}

TiffDirectory parse_exif(const Bytes& exif) {
  if (exif.empty()) return {};
  try {
    TiffParser parser([&](std::uint64_t offset, std::size_t count) {
      return offset < exif.size() ? exif.substr(offset, count) : Bytes();
    });
    return parser.directory(parser.first_directory());
  } catch (const Error&) {
    return {};
  }
}

Bytes make_exif(TiffDirectory directory) {
  const Bytes header("II*\0\x08\0\0\0", 8);
  directory.next = 0;
  return header + serialise(directory, header.size(), {});
}

}  // namespace pyrblur::io
