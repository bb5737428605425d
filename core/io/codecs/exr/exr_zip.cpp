#include "core/io/codecs/exr/exr_zip.h"

#include <ImfChannelList.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <utility>

#include "core/error.h"
#include "core/io/codecs/deflate.h"
#include "core/io/codecs/samples.h"

namespace pyrblur::io {
namespace {

using Buffer = std::vector<std::uint8_t>;

std::uint8_t* room(Buffer& buffer, std::size_t size) {
  if (buffer.size() < size) buffer.resize(size);
  return buffer.data();
}

thread_local Buffer planar_buffer;
thread_local Buffer filtered_buffer;

// OpenEXR's filter: the even bytes and then the odd ones, each as its difference from the one before.
void filter(const std::uint8_t* __restrict planar, std::size_t size, std::uint8_t* __restrict filtered) {
  const std::size_t half = size / 2;
  filtered[0] = planar[0];
  filtered[half] = planar[1] - planar[size - 2] + 128;
  for (std::size_t i = 1; i < half; ++i) {
    filtered[i] = planar[2 * i] - planar[2 * i - 2] + 128;
    filtered[half + i] = planar[2 * i + 1] - planar[2 * i - 1] + 128;
  }
}

using Sixteen [[gnu::vector_size(16)]] = std::uint8_t;

// Adds to each byte the one that is kPlaces before it.
template <int kPlaces, int... kIndex>
Sixteen add_earlier(Sixteen bytes, std::integer_sequence<int, kIndex...>) {
  return bytes + __builtin_shufflevector(Sixteen{}, bytes, (16 + kIndex - kPlaces)...);
}

// The running sums of sixteen differences, which go on from `sum`.
Sixteen running_sums(const std::uint8_t* differences, std::uint8_t& sum) {
  constexpr std::make_integer_sequence<int, 16> kAll;
  Sixteen bytes;
  std::memcpy(&bytes, differences, sizeof bytes);
  bytes = add_earlier<8>(add_earlier<4>(add_earlier<2>(add_earlier<1>(bytes - 128, kAll), kAll), kAll), kAll);
  const std::uint8_t before = std::exchange(sum, sum + bytes[15]);
  return bytes + before;
}

void unfilter(std::uint8_t* __restrict filtered, std::size_t size, std::uint8_t* __restrict planar) {
  std::uint8_t sum = 128;
  std::size_t at = 0;
  for (; at + sizeof(Sixteen) <= size; at += sizeof(Sixteen)) {
    const Sixteen sums = running_sums(filtered + at, sum);
    std::memcpy(filtered + at, &sums, sizeof sums);
  }
  for (; at < size; ++at) filtered[at] = sum += filtered[at] - 128;
  const std::size_t half = size / 2;
  for (std::size_t i = 0; i < half; ++i) {
    planar[2 * i] = filtered[i];
    planar[2 * i + 1] = filtered[half + i];
  }
}

}  // namespace

bool ZipChunks::can_code(const Imf::Header& header) {
  return std::endian::native == std::endian::little && !header.hasTileDescription() &&
         (header.compression() == Imf::ZIP_COMPRESSION || header.compression() == Imf::ZIPS_COMPRESSION ||
          header.compression() == Imf::NO_COMPRESSION);
}

// The lowest level takes half the time of OpenEXR's usual 4, for files a tenth larger.
ZipChunks::ZipChunks(const Imf::Header& header, const Description& part, std::optional<int> level)
    : pixel_bytes_(part.pixel_bytes()),
      width_(part.data.width),
      level_(level.value_or(1)),
      is_plain_(header.compression() == Imf::NO_COMPRESSION) {
  for (auto entry = header.channels().begin(); entry != header.channels().end(); ++entry) {
    const auto channel = std::find_if(part.channels.begin(), part.channels.end(),
                                      [&](const StoredChannel& c) { return c.name == entry.name(); });
    planes_.push_back(
        {part.offset_of(static_cast<int>(channel - part.channels.begin())), storage_bytes(channel->storage)});
  }
}

template <class Visit>
void ZipChunks::for_each_plane(int rows, const Visit& visit) const {
  std::size_t planar_offset = 0;
  for (int y = 0; y < rows; ++y) {
    for (const Plane& plane : planes_) {
      visit(y * pixel_bytes_ * width_ + plane.offset, planar_offset, plane.sample_bytes);
      planar_offset += plane.sample_bytes * width_;
    }
  }
}

void ZipChunks::decode(std::string_view chunk, int rows, std::byte* pixels) const {
  const std::size_t size = pixel_bytes_ * width_ * rows;
  const auto* planar = reinterpret_cast<const std::uint8_t*>(chunk.data());
  // A chunk that would not shrink is stored as it is.
  if (chunk.size() < size) {
    if (is_plain_) throw Error("the file is corrupt: a row is too short");
    std::uint8_t* const filtered = room(filtered_buffer, size);
    if (!inflate_block({planar, chunk.size()}, {filtered, size})) {
      throw Error("the file is corrupt: its pixels do not decompress");
    }
    unfilter(filtered, size, room(planar_buffer, size));
    planar = planar_buffer.data();
  }
  for_each_plane(rows, [&](std::size_t interleaved_at, std::size_t planar_at, std::size_t bytes) {
    copy_samples(planar + planar_at, bytes, pixels + interleaved_at, pixel_bytes_, bytes, width_);
  });
}

Bytes ZipChunks::encode(const std::byte* pixels, int rows) const {
  const std::size_t size = pixel_bytes_ * width_ * rows;
  std::uint8_t* const planar = room(planar_buffer, 2 * size);
  for_each_plane(rows, [&](std::size_t interleaved_at, std::size_t planar_at, std::size_t bytes) {
    copy_samples(pixels + interleaved_at, pixel_bytes_, planar + planar_at, bytes, bytes, width_);
  });
  if (is_plain_) return {reinterpret_cast<const char*>(planar), size};
  filter(planar, size, room(filtered_buffer, size));
  std::uint8_t* const packed = planar + size;
  const std::size_t packed_size = deflate_block(level_, {filtered_buffer.data(), size}, {packed, size - 1});
  return {reinterpret_cast<const char*>(packed_size > 0 ? packed : planar),
          packed_size > 0 ? packed_size : size};
}

}  // namespace pyrblur::io
