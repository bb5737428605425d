#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string_view>

namespace pyrblur::io {

// Makes one zlib stream from pieces.
class Deflater {
 public:
  using Sink = std::function<void(std::string_view)>;
  // With a level, zlib does the work. Without, ISA-L does: ten times as fast, for a little more space.
  static std::unique_ptr<Deflater> create(std::optional<int> level, Sink sink);
  virtual ~Deflater() = default;

  enum class Then {
    more,
    other_data,  // whose statistics differ
    end,
  };
  virtual void add(std::span<const std::uint8_t> bytes, Then then) = 0;
};

}  // namespace pyrblur::io
