#include <ImfChannelList.h>
#include <ImfMultiPartOutputFile.h>
#include <ImfOutputPart.h>
#include <ImfPartType.h>
#include <ImfRgbaFile.h>
#include <ImfTiledOutputPart.h>
#include <ImfVersion.h>

#include <set>

#include "core/image/edge.h"
#include "core/io/bytes.h"
#include "core/io/codecs/direct.h"
#include "core/io/codecs/exr/exr_header.h"
#include "core/io/codecs/exr/exr_streams.h"
#include "core/io/codecs/exr/exr_zip.h"
#include "core/io/codecs/samples.h"
#include "core/parallel.h"

namespace pyrblur::io {
namespace {

constexpr const char* kFailed = "cannot write the EXR file";

// Rows that are stored bottom up can be written only once they are all there.
int rows_at_once(const Imf::Header& header, const Description& part) {
  return header.lineOrder() == Imf::DECREASING_Y ? part.data.height : exr_block_rows(header);
}

// Any parts, tiles and compression, through OpenEXR.
class LibraryEncoder final : public Encoder {
 public:
  LibraryEncoder(EncodeRequest request, const std::vector<Imf::Header>& headers)
      : parts_(std::move(request.parts)), stream_(request.path) {
    file_.emplace(stream_, headers.data(), static_cast<int>(headers.size()), true);
  }

  int start(int part) override {
    index_ = part;
    return rows_at_once(file_->header(part), parts_[part]);
  }

  void write(Range rows, std::byte* pixels) override {
    const Imf::FrameBuffer buffer = frame_buffer(parts_[index_], rows, pixels);
    with_exr_errors(kFailed, [&] {
      if (file_->header(index_).hasTileDescription()) {
        Imf::TiledOutputPart output(*file_, index_);
        const auto height = static_cast<int>(output.tileYSize());
        output.setFrameBuffer(buffer);
        output.writeTiles(0, output.numXTiles() - 1, rows.first / height, (rows.last - 1) / height);
      } else {
        Imf::OutputPart output(*file_, index_);
        output.setFrameBuffer(buffer);
        output.writePixels(rows.size());
      }
    });
    stream_.file().check();
  }

  void finish() override {
    file_.reset();
    stream_.file().close();
  }

 private:
  std::vector<Description> parts_;
  ExrOutput stream_;
  std::optional<Imf::MultiPartOutputFile> file_;
  int index_ = 0;
};

class LuminanceChromaEncoder final : public Encoder {
 public:
  // Chroma is stored for pairs of rows and columns, and only as half.
  static bool can_write(const Description& part) {
    const auto* source = part.details<ExrDetails>();
    if (source == nullptr || !source->is_luminance_chroma || part.channels.size() < 3 ||
        part.channels.size() > 4)
      return false;
    const std::vector<StoredChannel> plain = plain_channels(part.channel_count(), Storage::f16);
    const auto [x, y, width, height] = part.data;
    return part.channels == plain && ((x | y | width | height) & 1) == 0;
  }

  LuminanceChromaEncoder(EncodeRequest request, Imf::Header header)
      : part_(std::move(request.parts[0])), stream_(request.path), line_(part_.data.width, {0, 0, 0, 1}) {
    header.lineOrder() = Imf::INCREASING_Y;
    file_.emplace(stream_, header, part_.channels.size() == 4 ? Imf::WRITE_YCA : Imf::WRITE_YC);
    // By default OpenEXR drops mantissa bits, which would show as bands in a blur.
    file_->setYCRounding(10, 10);
    file_->setFrameBuffer(Imf::ComputeBasePointer(line_.data(), {part_.data.x, 0}, part_.data.width), 1, 0);
  }

  int start(int) override { return 1; }

  void write(Range rows, std::byte* pixels) override {
    for (int y = rows.first; y < rows.last; ++y, pixels += part_.row_bytes()) {
      copy_samples(pixels, part_.pixel_bytes(), line_.data(), sizeof(Imf::Rgba), part_.pixel_bytes(),
                   part_.data.width);
      with_exr_errors(kFailed, [&] { file_->writePixels(1); });
    }
    stream_.file().check();
  }

  void finish() override {
    file_.reset();
    stream_.file().close();
  }

 private:
  Description part_;
  ExrOutput stream_;
  std::vector<Imf::Rgba> line_;
  std::optional<Imf::RgbaOutputFile> file_;
};

// Parts of ZIP or plain scan lines. OpenEXR writes the headers, but takes no chunks that others compressed,
// and its C interface, which does, cannot take those headers. What follows is only a table of offsets and the
// chunks.
class ZipEncoder final : public Encoder {
 public:
  static bool can_write(const Imf::Header& header) {
    return ZipChunks::can_code(header) && header.lineOrder() == Imf::INCREASING_Y;
  }

  ZipEncoder(EncodeRequest request, std::vector<Imf::Header> headers)
      : parts_(std::move(request.parts)),
        headers_(std::move(headers)),
        level_(request.compression.starts_with("zip") ? request.level : std::nullopt),
        stream_(request.path) {
    const bool is_long = std::any_of(headers_.begin(), headers_.end(), has_long_names);
    put(number(Imf::MAGIC, 4) + number(Imf::EXR_VERSION | (is_long ? Imf::LONG_NAMES_FLAG : 0) |
                                           (has_parts() ? Imf::MULTI_PART_FILE_FLAG : 0),
                                       4));
    std::size_t chunks = 0;
    for (std::size_t p = 0; p < headers_.size(); ++p) {
      const int count = ceil_div(parts_[p].data.height, exr_block_rows(headers_[p]));
      if (has_parts()) headers_[p].setChunkCount(count);
      headers_[p].sanityCheck(false, has_parts());
      headers_[p].writeTo(stream_);
      chunks += count;
    }
    if (has_parts()) put(Bytes(1, '\0'));
    table_position_ = stream_.tellp();
    put(Bytes(chunks * sizeof(std::uint64_t), '\0'));
  }

  int start(int part) override {
    index_ = part;
    zip_ = std::make_unique<ZipChunks>(headers_[part], parts_[part], level_);
    return block_rows_ = exr_block_rows(headers_[part]);
  }

  void write(Range rows, std::byte* pixels) override {
    std::vector<Bytes> chunks(ceil_div(rows.size(), block_rows_));
    const std::size_t stride = parts_[index_].row_bytes();
    parallel_for(static_cast<int>(chunks.size()), [&](int chunk) {
      const int first = chunk * block_rows_;
      chunks[chunk] = zip_->encode(pixels + first * stride, std::min(block_rows_, rows.size() - first));
    });
    int y = parts_[index_].data.y + rows.first;
    for (const Bytes& chunk : chunks) {
      table_ += number(stream_.tellp(), sizeof(std::uint64_t));
      put(number(index_, has_parts() ? 4 : 0) + number(y, 4) + number(chunk.size(), 4));
      put(chunk);
      y += block_rows_;
    }
    stream_.file().check();
  }

  void finish() override {
    stream_.seekp(table_position_);
    put(table_);
    stream_.file().close();
  }

 private:
  static Bytes number(std::uint64_t value, std::size_t size) {
    return number_bytes(value, size, std::endian::little);
  }
  void put(const Bytes& bytes) { stream_.file().write(bytes.data(), bytes.size()); }

  bool has_parts() const { return parts_.size() > 1; }

  static bool has_long_names(const Imf::Header& header) {
    const auto is_long = [](std::string_view name) { return name.size() > 31; };
    for (auto entry = header.begin(); entry != header.end(); ++entry) {
      if (is_long(entry.name()) || is_long(entry.attribute().typeName())) return true;
    }
    for (auto entry = header.channels().begin(); entry != header.channels().end(); ++entry) {
      if (is_long(entry.name())) return true;
    }
    return false;
  }

  std::vector<Description> parts_;
  std::vector<Imf::Header> headers_;
  std::optional<int> level_;
  ExrOutput stream_;
  std::unique_ptr<ZipChunks> zip_;
  int index_ = 0;
  int block_rows_ = 1;
  std::uint64_t table_position_ = 0;
  Bytes table_;
};

// Parts need distinct names and one display window, which pages of other formats do not have.
void join_parts(const std::vector<Description>& parts, std::vector<Imf::Header>& headers) {
  Imath::Box2i display;
  for (const Imf::Header& header : headers) display.extendBy(header.displayWindow());
  std::set<std::string> names;
  for (std::size_t p = 0; p < headers.size(); ++p) {
    std::string name = parts[p].name.empty() ? "part" + std::to_string(p) : parts[p].name;
    while (!names.insert(name).second) name += "." + std::to_string(p);
    headers[p].setName(name);

    headers[p].displayWindow() = display;
  }
}

}  // namespace

std::unique_ptr<Encoder> create_exr(EncodeRequest request) {
  return with_exr_errors(kFailed, [&]() -> std::unique_ptr<Encoder> {
    std::vector<Imf::Header> headers;
    headers.reserve(request.parts.size());
    for (const Description& part : request.parts) headers.push_back(make_exr_header(part, request));
    if (headers.size() > 1) {
      join_parts(request.parts, headers);
    } else if (LuminanceChromaEncoder::can_write(request.parts[0])) {
      return std::make_unique<LuminanceChromaEncoder>(std::move(request), headers[0]);
    }
    const bool is_zip = std::all_of(headers.begin(), headers.end(), ZipEncoder::can_write);
    for (Imf::Header& header : headers) {
      if (!is_zip || headers.size() > 1)
        header.setType(header.hasTileDescription() ? Imf::TILEDIMAGE : Imf::SCANLINEIMAGE);
    }
    if (is_zip) return std::make_unique<ZipEncoder>(std::move(request), std::move(headers));
    start_exr_threads(thread_count());
    return std::make_unique<LibraryEncoder>(std::move(request), headers);
  });
}

}  // namespace pyrblur::io
