#include <algorithm>

#include "core/io/bytes.h"
#include "core/io/codecs/tiff/declared_layout.h"
#include "core/io/codecs/tiff/placing_tags.h"
#include "core/io/codecs/tiff/tiff.h"
#include "core/io/metadata/embedded_pictures.h"
#include "core/io/metadata/photoshop.h"

namespace pyrblur::io {
namespace {

using Fields = std::map<int, TiffField>;

// The tags that TIFF shares with EXIF and that tell of the picture: credits, camera, Windows' ratings and
// keywords.
constexpr int kAuthoredTags[] = {270, 271, 272, 315, 33432, 18246, 18249, 40091, 40092, 40093, 40094, 40095};
// Writers add these to every file. They come along, but are not worth an EXIF block by themselves.
constexpr int kRoutineTags[] = {TIFFTAG_DOCUMENTNAME, TIFFTAG_SOFTWARE, TIFFTAG_DATETIME,
                                TIFFTAG_HOSTCOMPUTER};

// Ranges of tags that say how the pixels are stored, or that are read by themselves.
constexpr std::pair<int, int> kStorageTags[] = {
    {254, 266},     {273, 274},     {277, 281},     {284, 284},    {288, 293}, {301, 301},
    {317, 317},     {320, 347},     {400, 435},     {512, 532},    {700, 700}, {32995, 32998},
    {33302, 33304}, {33723, 33723}, {34675, 34675}, {50674, 50674}};
// These hold or point to other pictures, which would stay sharp: Photoshop's layers, and microscopes' blocks.
constexpr int kPictureTags[] = {TIFFTAG_IMAGESOURCEDATA, 33628, 33629, 33630, 33631, 34412};

bool is_in(const auto& tags, int tag) {
  return std::find(std::begin(tags), std::end(tags), tag) != std::end(tags);
}

// Another format does not miss the standard tags that are left, nor Pixar's and Photoshop's settings.
bool is_missed(int tag) {
  return tag >= 32768 && tag != TIFFTAG_PHOTOSHOP && tag != TIFFTAG_GDAL_NODATA &&
         (tag < 33300 || tag > 33306);
}

void keep_other_tags(const Fields& fields, Metadata& metadata, Fields& kept) {
  for (const auto& [tag, field] : fields) {
    const auto holds = [tag = tag](const auto& range) { return tag >= range.first && tag <= range.second; };
    if (is_in(kAuthoredTags, tag) || std::any_of(std::begin(kStorageTags), std::end(kStorageTags), holds))
      continue;
    const bool is_kept = !is_in(kPictureTags, tag) && field.type != TIFF_IFD && field.type != TIFF_IFD8 &&
                         (tag == TIFFTAG_PHOTOSHOP || !holds_picture(field.values));
    if (is_kept) kept[tag] = field;
    if (is_missed(tag))
      (is_kept ? metadata.native_only : metadata.left_behind).push_back("tag " + std::to_string(tag));
  }
  if (const auto resources = kept.find(TIFFTAG_PHOTOSHOP); resources != kept.end())
    resources->second = {TIFF_BYTE, split_resources(resources->second.values).others};
  std::erase_if(kept, [](const auto& field) {
    const Bytes& values = field.second.values;
    return values.empty() || (field.first == TIFFTAG_PAGENAME && values.starts_with(kNotePrefix));
  });
}

void copy_fields(const Fields& from, const auto& tags, Fields& to) {
  for (const int tag : tags) {
    if (const auto field = from.find(tag); field != from.end()) to[tag] = field->second;
  }
}

}  // namespace

TiffParser tiff_parser(File& file) {
  return TiffParser([&file, size = file.size()](std::uint64_t offset, std::size_t count) {
    file.seek(std::min(offset, size));
    return file.read_up_to(count);
  });
}

void read_tiff_tags(TiffDirectory page, Metadata& metadata, TiffDetails& details) {
  keep_other_tags(page.fields, metadata, details.other_tags);
  details.predicts_floats = page.fields.contains(TIFFTAG_PREDICTOR) &&
                            page.fields[TIFFTAG_PREDICTOR].number() == PREDICTOR_FLOATINGPOINT;
  details.declares_extra_samples = page.fields.contains(TIFFTAG_EXTRASAMPLES);
  metadata.xmp = page.fields[TIFFTAG_XMLPACKET].values;
  // IPTC is often declared as 32-bit numbers, though it is bytes.
  const TiffField& iptc = page.fields[TIFFTAG_RICHTIFFIPTC];
  metadata.iptc = reordered(iptc, details.order);
  if (metadata.iptc.empty()) metadata.iptc = split_resources(page.fields[TIFFTAG_PHOTOSHOP].values).iptc;
  const std::string description = page.fields[TIFFTAG_IMAGEDESCRIPTION].values.c_str();
  if (declares_layout(description)) details.declared_layout = description;
  // tifffile gives every file a shape.
  if (declares_layout(description) && !description.starts_with("{\"shape") &&
      !description.starts_with("shape="))
    metadata.native_only.emplace_back("the description of the stack");
  // maketx notes a hash of the pixels there.
  if (description.empty() || !details.declared_layout.empty() || description.find("SHA-1=") != Bytes::npos)
    page.fields.erase(TIFFTAG_IMAGEDESCRIPTION);

  TiffDirectory exif{.children = page.children};
  copy_fields(page.fields, kAuthoredTags, exif.fields);
  if (exif.fields.empty() && exif.children.empty()) return;
  copy_fields(page.fields, kRoutineTags, exif.fields);
  metadata.exif = make_exif(std::move(exif));
}

TiffDirectory tiff_tags_for(const Description& part, bool strip) {
  const Metadata& metadata = part.metadata;
  const TiffDirectory exif = parse_exif(metadata.exif);
  TiffDirectory added{.children = exif.children};
  const auto* source = part.details<TiffDetails>();
  if (source != nullptr && !strip) added.fields = source->other_tags;
  if (source != nullptr && source->size != part.data) follow_placement(added.fields, part.placement);
  if (!part.notes.empty()) added.fields.erase(TIFFTAG_PAGENAME);
  copy_fields(exif.fields, kAuthoredTags, added.fields);
  copy_fields(exif.fields, kRoutineTags, added.fields);
  // Such a description has come through another format, and tells of another file.
  std::erase_if(added.fields, [](const auto& field) {
    return field.first == TIFFTAG_IMAGEDESCRIPTION && declares_layout(field.second.values.c_str());
  });
  if (!metadata.xmp.empty()) added.fields[TIFFTAG_XMLPACKET] = {TIFF_BYTE, metadata.xmp};
  if (!metadata.iptc.empty()) added.fields[TIFFTAG_RICHTIFFIPTC] = {TIFF_UNDEFINED, metadata.iptc};
  return added;
}

void append_tiff_tags(const std::string& path, std::vector<TiffDirectory> pages) {
  File file(path, File::Mode::update);
  TiffParser parser = tiff_parser(file);
  const TiffLayout& layout = parser.layout();
  std::uint64_t end = file.size();
  std::uint64_t link = layout.first_link();
  std::uint64_t offset = parser.first_directory();
  for (TiffDirectory& page : pages) {
    const bool grows = !page.fields.empty() || !page.children.empty();
    TiffDirectory written = parser.directory(offset);
    offset = written.next;
    if (!grows) {
      link = written.link;
      continue;
    }
    // A directory cannot grow where it is, so it is written again at the end and linked in.
    page.fields.merge(written.fields);
    page.next = written.next;
    end += end % 2;
    const Bytes bytes = serialise(page, end, layout);
    file.seek(end);
    file.write(bytes);
    file.seek(link);
    file.write(number_bytes(end, layout.offset_bytes(), layout.order));
    end += bytes.size();
    link = page.link;
  }
  file.close();
}

}  // namespace pyrblur::io
