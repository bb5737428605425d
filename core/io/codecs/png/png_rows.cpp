#include "core/io/codecs/png/png_rows.h"

#include <algorithm>
#include <cstring>

#include "core/io/bytes.h"

namespace pyrblur::io {
namespace {

// Each call of ISA-L copies 32 KB of history, so it is given rows by the batch, as many as stay in the cache.
int rows_per_batch(PngRow size) { return static_cast<int>((std::size_t{256} << 10) / (size.bytes + 1)) + 1; }

std::uint32_t checksum_of_type() {
  return extend_crc32(0, {reinterpret_cast<const std::uint8_t*>("IDAT"), 4});
}

[[noreturn]] void throw_corrupt(const char* cause) {
  throw Error(std::string("the PNG is corrupt: ") + cause);
}

}  // namespace

PngRowPair::PngRowPair(const Description& part)
    : size{part.row_bytes(), static_cast<int>(part.pixel_bytes())},
      has_words_(part.channels[0].storage == Storage::u16) {
  rows_.fill(std::vector<std::uint8_t>(size.bytes + 2 * kPngMargin));
}

void PngRowPair::copy(const void* from, void* to) const {
  if (has_words_) return copy_words(from, size.bytes, to);
  std::memcpy(to, from, size.bytes);
}

PngRowReader::PngRowReader(const Description& part, File& file, PngStream& stream,
                           std::uint32_t first_chunk_bytes)
    : file_(file),
      stream_(stream),
      rows_(part),
      left_in_chunk_(first_chunk_bytes),
      checksum_(checksum_of_type()),
      compressed_(1 << 17),
      filtered_(std::min(rows_per_batch(rows_.size), part.data.height) * (rows_.size.bytes + 1) +
                kPngMargin) {}

void PngRowReader::end_chunk() {
  char bytes[12];  // its checksum, and the size and the type of the next
  stream_.read(file_, reinterpret_cast<unsigned char*>(bytes), sizeof bytes);
  const std::string_view between(bytes, sizeof bytes);
  if (load_number(between, 0, 4) != checksum_) throw_corrupt("its pixels fail their checksum");
  has_ended_ = !between.ends_with("IDAT");
  left_in_chunk_ = load_number(between, 4, 4);
  checksum_ = checksum_of_type();
}

// False at the end of the pixels. Takes from as many chunks as fit, since they are often small.
bool PngRowReader::refill() {
  std::size_t filled = 0;
  while (!has_ended_ && filled < compressed_.size()) {
    const std::size_t count = std::min<std::size_t>(left_in_chunk_, compressed_.size() - filled);
    stream_.read(file_, &compressed_[filled], count);
    checksum_ = extend_crc32(checksum_, {&compressed_[filled], count});
    filled += count;
    left_in_chunk_ -= count;
    if (left_in_chunk_ == 0) end_chunk();
  }
  unread_ = {compressed_.data(), filled};
  return filled > 0;
}

// Gives fewer bytes only at the end.
std::size_t PngRowReader::inflate(std::uint8_t* bytes, std::size_t count) {
  std::span<std::uint8_t> room(bytes, count);
  while (!room.empty() && state_ == Inflater::State::unfinished) {
    const bool has_input = !unread_.empty() || refill();
    const std::size_t room_before = room.size();
    state_ = inflater_->inflate(unread_, room);
    if (state_ == Inflater::State::corrupt) throw_corrupt("its pixels do not decompress");
    if (!has_input && room.size() == room_before) break;
  }
  return count - room.size();
}

void PngRowReader::read(int rows, std::byte* pixels) {
  const std::size_t stride = rows_.size.bytes + 1;
  for (int batch = 0; rows > 0; rows -= batch) {
    batch = std::min(rows, rows_per_batch(rows_.size));
    if (inflate(filtered_.data(), batch * stride) < batch * stride) throw_corrupt("it has too few pixels");
    for (int y = 0; y < batch; ++y, pixels += rows_.size.bytes) {
      const auto filter = static_cast<PngFilter>(filtered_[y * stride]);
      if (filter > PngFilter::paeth) throw_corrupt("a row has an unknown filter");
      rows_.advance();
      undo_filter(filter, rows_.size, rows_.above(), &filtered_[y * stride + 1], rows_.row());
      rows_.copy(rows_.row(), pixels);
    }
  }
}

void PngRowReader::finish() {
  // Data beyond the last row do no harm, and could take very long to decompress.
  inflate(filtered_.data(), 1);
  while (refill()) continue;
}

PngRowWriter::PngRowWriter(const Description& part, std::optional<int> level, Deflater::Sink sink)
    : rows_(part),
      height_(part.data.height),
      level_(level),
      deflater_(Deflater::create(level, std::move(sink))),
      filtered_(std::min(rows_per_batch(rows_.size), height_) * (rows_.size.bytes + 1)) {}

void PngRowWriter::write(Range rows, const std::byte* pixels) {
  // Trying every filter takes longer than quick compression, and neighbouring rows mostly agree.
  constexpr int kRowsPerChoice = 16;
  const std::size_t stride = rows_.size.bytes + 1;
  std::size_t filled = 0;
  for (int y = rows.first; y < rows.last; ++y, pixels += rows_.size.bytes) {
    rows_.advance();
    rows_.copy(pixels, rows_.row());
    std::uint8_t* const filtered = &filtered_[filled + 1];
    if (level_ ? *level_ > 0 : y == 0 || y % kRowsPerChoice == 1)
      filter_ = best_filter(rows_.size, rows_.above(), rows_.row(), filtered);
    filtered_[filled] = static_cast<std::uint8_t>(filter_);
    apply_filter(filter_, rows_.size, rows_.above(), rows_.row(), filtered);
    filled += stride;
    if (filled < filtered_.size() && y + 1 < rows.last) continue;
    deflater_->add({filtered_.data(), filled}, y + 1 == height_ ? Deflater::Then::end : Deflater::Then::more);
    filled = 0;
  }
}

}  // namespace pyrblur::io
