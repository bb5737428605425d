#include <ImfChannelList.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>
#include <ImfRgbaFile.h>
#include <ImfTiledInputPart.h>
#include <ImfVersion.h>
#include <ImfXdr.h>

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

constexpr const char* kDamaged = "the file is truncated or corrupt";

// OpenEXR holds about 12 KiB for each header, and a job opens the file twice to read two parts at once.
constexpr std::size_t kLibraryHeaderBytes = std::size_t{24} << 10;

// Counts the headers without keeping them. OpenEXR loads them all before it tells how many there are, which
// could pass the memory limit. It also has the better messages, so damage only ends the count.
std::size_t count_headers(const std::string& path) {
  ExrInput stream(path);
  const auto number = [&] {
    int value = 0;
    Imf::Xdr::read<Imf::StreamIO>(stream, value);
    return value;
  };
  // Skips a text that ends in a zero byte, and returns whether it had any letters.
  const auto skip_name = [&] {
    constexpr int kLongestName = 255;
    int length = 0;
    for (char letter = 0; length <= kLongestName && stream.read(&letter, 1) && letter != 0;) ++length;
    return length > 0;
  };
  std::size_t count = 0;
  try {
    if (number() != Imf::MAGIC || !Imf::isMultiPart(number())) return 1;
    // An empty name ends a header's attributes, and a header with no attributes ends the headers.
    for (; count < kMostParts && skip_name(); ++count) {
      do {
        skip_name();
        const int size = number();
        if (size < 0) return count;
        stream.seekg(stream.tellg() + size);
      } while (skip_name());
    }
  } catch (const Error&) {
    return count;
  }
  return count;
}

// The levels are not used, but a file that ends among them is still truncated.
void check_last_level(const std::string& path, int part) {
  ExrInput stream(path);
  Imf::MultiPartInputFile file(stream, 0);
  Imf::TiledInputPart input(file, part);
  const int across = input.numXLevels() - 1;
  const int down = input.numYLevels() - 1;
  float only_pixel = 0;
  Imf::FrameBuffer buffer;
  buffer.insert("unused",
                Imf::Slice::Make(Imf::FLOAT, &only_pixel, input.dataWindowForTile(0, 0, across, down)));
  input.setFrameBuffer(buffer);
  input.readTile(0, 0, across, down);
}

class ExrDecoder final : public Decoder {
 public:
  explicit ExrDecoder(const std::string& path)
      : path_(path), stream_(path), file_(stream_, thread_count() > 1 ? thread_count() : 0) {
    for (int p = 0; p < file_.parts(); ++p) {
      Description part = describe_exr(file_.header(p));
      part.library_header_bytes = kLibraryHeaderBytes;
      add_part(std::move(part));
      if (parts.back().has_mip_levels) check_last_level(path, p);
      if (!parts.back().details<ExrDetails>()->is_luminance_chroma) continue;
      if (p > 0) throw Error("luminance/chroma pixels are supported only in the first part of a file");
      const Imf::ChannelList& channels = file_.header(p).channels();
      for (auto entry = channels.begin(); entry != channels.end(); ++entry) {
        if (is_among(entry.name(), "Y RY BY A")) continue;
        warnings.push_back(std::string("channel ") + entry.name() +
                           " cannot be read beside luminance/chroma, and is left out");
      }
    }
  }

  void start(int part) override {
    // OpenEXR would keep the buffers of every part that has been read.
    if (std::exchange(index_, part) != part) file_.flushPartCache();
    zip_.reset();
    rgba_.reset();
    const Imf::Header& header = file_.header(part);
    if (parts[part].details<ExrDetails>()->is_luminance_chroma) {
      rgba_stream_ = std::make_unique<ExrInput>(path_);
      with_exr_errors(kDamaged, [&] { rgba_ = std::make_unique<Imf::RgbaInputFile>(*rgba_stream_); });
    } else if (ZipChunks::can_code(header)) {
      zip_.emplace(header, parts[part]);
    } else {
      start_exr_threads(thread_count());
    }
  }

  void read(Range rows, std::byte* pixels) override {
    with_exr_errors(kDamaged, [&] {
      if (rgba_) return read_luminance_chroma(rows, pixels);
      Imf::InputPart input(file_, index_);
      if (zip_) return read_zip(input, rows, pixels);
      const Imath::Box2i box = box_of_rows(parts[index_], rows);
      input.setFrameBuffer(frame_buffer(parts[index_], rows, pixels));
      input.readPixels(box.min.y, box.max.y);
    });
  }

 private:
  void read_zip(Imf::InputPart& input, Range rows, std::byte* pixels) {
    const Description& part = parts[index_];
    const int count = ceil_div(rows.size(), part.block_rows);
    chunks_.resize(std::max<std::size_t>(chunks_.size(), count));
    // In the file's own order, which OpenEXR takes for granted when it decides whether to seek.
    const bool upwards = input.header().lineOrder() == Imf::DECREASING_Y;
    for (int i = 0; i < count; ++i) {
      const int chunk = upwards ? count - 1 - i : i;
      const char* bytes = nullptr;
      int size = 0;
      input.rawPixelData(part.data.y + rows.first + chunk * part.block_rows, bytes, size);
      chunks_[chunk].assign(bytes, size);
    }
    const std::size_t stride = part.row_bytes();
    parallel_for(count, [&](int chunk) {
      const int first = chunk * part.block_rows;
      zip_->decode(chunks_[chunk], std::min(part.block_rows, rows.size() - first), pixels + first * stride);
    });
  }

  void read_luminance_chroma(Range rows, std::byte* pixels) {
    const Description& part = parts[index_];
    std::vector<Imf::Rgba> line(part.data.width);
    rgba_->setFrameBuffer(Imf::ComputeBasePointer(line.data(), {part.data.x, 0}, part.data.width), 1, 0);
    for (int y = rows.first; y < rows.last; ++y, pixels += part.row_bytes()) {
      rgba_->readPixels(part.data.y + y);
      keep_leading_bytes(line.data(), sizeof(Imf::Rgba), part, 1, pixels);
    }
  }

  std::string path_;
  ExrInput stream_;
  Imf::MultiPartInputFile file_;
  int index_ = 0;
  std::optional<ZipChunks> zip_;
  std::vector<Bytes> chunks_;
  std::unique_ptr<ExrInput> rgba_stream_;
  std::unique_ptr<Imf::RgbaInputFile> rgba_;
};

}  // namespace

std::unique_ptr<Decoder> open_exr(const std::string& path) {
  HeaderAllowance::require(count_headers(path) * kLibraryHeaderBytes);
  return with_exr_errors(kDamaged, [&] { return std::make_unique<ExrDecoder>(path); });
}

}  // namespace pyrblur::io
