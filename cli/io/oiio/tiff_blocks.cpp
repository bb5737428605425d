#include "cli/io/oiio/tiff_blocks.h"

#include <algorithm>

#include "cli/io/codec/bytes.h"
#include "cli/io/codec/file.h"
#include "cli/io/codec/tiff_directory.h"

namespace pyrblur::io {
namespace {

constexpr int kByte = 1;
constexpr int kUndefined = 7;
constexpr int kXmp = 700;
constexpr int kIptc = 33723;

// The tags of a first directory that tell of the picture rather than of how it is stored. ImageDescription is
// the first; Windows' ratings and keywords are the last.
constexpr int kAuthoredTags[] = {270, 271, 272, 315, 33432, 18246, 18249, 40091, 40092, 40093, 40094, 40095};
// Writers add these to every file. They come along, but are not worth an EXIF block by themselves.
constexpr int kRoutineTags[] = {269, 274, 305, 306, 316};

TiffParser parser_of(File& file) {
  return TiffParser([&file, size = file.size()](std::uint64_t offset, std::size_t count) {
    file.seek(std::min(offset, size));
    return file.read_up_to(count);
  });
}

void copy_fields(const TiffDirectory& from, const auto& tags, TiffDirectory& to) {
  for (const int tag : tags) {
    if (const auto field = from.fields.find(tag); field != from.fields.end()) to.fields.insert(*field);
  }
}

void take_blocks(TiffDirectory page, Metadata& metadata) {
  metadata.xmp = page.fields[kXmp].values;
  metadata.iptc = page.fields[kIptc].values;
  TiffDirectory exif{.children = page.children};
  copy_fields(page, kAuthoredTags, exif);
  if (exif.fields.empty() && exif.children.empty()) return;
  copy_fields(page, kRoutineTags, exif);
  metadata.exif = make_exif(std::move(exif));
}

void give_blocks(const Metadata& metadata, TiffDirectory& page) {
  if (!metadata.xmp.empty()) page.fields[kXmp] = {kByte, metadata.xmp};
  if (!metadata.iptc.empty()) page.fields[kIptc] = {kUndefined, metadata.iptc};
  const TiffDirectory exif = parse_exif(metadata.exif);
  copy_fields(exif, kAuthoredTags, page);
  copy_fields(exif, kRoutineTags, page);
  if (!exif.children.empty()) page.children = exif.children;
}

}  // namespace

void read_tiff_blocks(const std::string& path, std::vector<Description>& parts) {
  File file(path, File::Mode::read);
  const TiffParser parser = parser_of(file);
  std::uint64_t offset = parser.first_directory();
  for (Description& part : parts) {
    TiffDirectory page = parser.directory(offset);
    offset = page.next;
    take_blocks(std::move(page), part.metadata);
  }
  if (offset == 0) return;
  try {
    parser.directory(offset);
  } catch (const Error&) {
    throw Error("the file is truncated or corrupt after page " + std::to_string(parts.size()));
  }
}

void append_tiff_blocks(const std::string& path, const std::vector<Description>& pages) {
  if (std::none_of(pages.begin(), pages.end(),
                   [](const Description& page) { return page.metadata.has_blocks(); }))
    return;
  File file(path, File::Mode::update);
  const TiffParser parser = parser_of(file);
  const TiffLayout& layout = parser.layout();
  std::uint64_t end = file.size();
  std::uint64_t link = layout.first_link();
  std::uint64_t offset = parser.first_directory();
  // A directory cannot grow where it is, so each is written again at the end and linked in.
  for (const Description& part : pages) {
    TiffDirectory page = parser.directory(offset);
    give_blocks(part.metadata, page);
    end += end % 2;
    const Bytes bytes = serialise(page, end, layout);
    file.seek(end);
    file.write(bytes);
    file.seek(link);
    file.write(number_bytes(end, layout.offset_bytes(), layout.order));
    end += bytes.size();
    link = page.link;
    offset = page.next;
  }
  file.close();
}

}  // namespace pyrblur::io
