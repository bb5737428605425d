#include "core/io/metadata/tiff_directory.h"

#include <algorithm>

#include "core/io/bytes.h"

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

bool points_to_child(int number, int depth) {
  if (depth == 0) return number == tag::kExifDirectory || number == tag::kGpsDirectory;
  return depth == 1 && number == tag::kInteroperabilityDirectory;
}

std::size_t count_bytes(const TiffLayout& layout) { return layout.is_big ? 8 : 2; }
std::size_t entry_bytes(const TiffLayout& layout) { return 4 + 2 * layout.offset_bytes(); }

}  // namespace

std::size_t TiffField::count() const { return values.empty() ? 0 : values.size() / value_bytes(type); }

std::uint64_t TiffField::number(std::size_t index) const {
  return index < count()
             ? load_number(values, index * value_bytes(type), value_bytes(type), std::endian::little)
             : 0;
}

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

Bytes TiffParser::fetch(std::uint64_t offset, std::size_t count) {
  Bytes bytes = fetch_(offset, count);
  if (!bytes.empty()) furthest_ = std::max(furthest_, offset + bytes.size());
  return bytes;
}

void TiffParser::add_entry(std::string_view entry, std::uint64_t offset, int depth, TiffDirectory& to) {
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
  offset = size <= wide ? offset + 4 + wide : number(4 + wide, wide);
  Bytes values = size <= wide ? Bytes(entry.substr(4 + wide, size)) : fetch(offset, size);
  budget_ -= values.size();
  if (values.size() == size) to.fields[tag] = {type, reordered({type, values}, layout_.order), offset};
}

TiffDirectory TiffParser::directory(std::uint64_t offset, int depth) {
  if (depth == 0) budget_ = kMaxValueBytes;
  const std::size_t head = count_bytes(layout_);
  const std::size_t each = entry_bytes(layout_);
  const std::uint64_t count = load_number(fetch(offset, head), 0, head, layout_.order);
  if (count > kMaxEntries) throw Error("the file is corrupt");
  const Bytes entries = fetch(offset + head, count * each + layout_.offset_bytes());

  TiffDirectory result;
  result.link = offset + head + count * each;
  if (entries.size() < count * each) throw Error("the file is corrupt");
  // Some writers end an EXIF block without the link.
  if (entries.size() == count * each + layout_.offset_bytes())
    result.next = load_number(entries, count * each, layout_.offset_bytes(), layout_.order);
  for (std::size_t i = 0; i < count; ++i) {
    try {
      add_entry(std::string_view(entries).substr(i * each, each), offset + head + i * each, depth, result);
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
             number_bytes(field.count(), wide, layout.order);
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

TiffDirectory parse_exif(const Bytes& exif, std::uint64_t offset) {
  if (exif.empty()) return {};
  try {
    TiffParser parser([&](std::uint64_t at, std::size_t count) {
      return at < exif.size() ? exif.substr(at, count) : Bytes();
    });
    return parser.directory(offset > 0 ? offset : parser.first_directory());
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
