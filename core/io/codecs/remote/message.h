#pragma once

#include <cstring>
#include <type_traits>

#include "core/io/codecs/codec.h"

// This code serialises the values that pass between this program and its worker processes. Both sides come
// from the same build, so the machine's native layout is used.
namespace pyrblur::io {

// Holds, in serialised form, the NativeDetails that a worker's decoder passes to the encoder of the same
// format.
struct PackedDetails : NativeDetails {
  std::string format;
  Bytes bytes;
};

// `archive(a, b)` either serialises its arguments or, if the archive was made from bytes, deserialises into
// them. So one list of fields serves both directions.
class Archive {
 public:
  Archive() = default;
  explicit Archive(Bytes bytes) : bytes_(std::move(bytes)), is_reading_(true) {}

  template <class... Values>
  void operator()(Values&... values) {
    (pass(values), ...);
  }

  const Bytes& bytes() const { return bytes_; }

 private:
  void pass_bytes(void* memory, std::size_t count);
  std::size_t pass_count(std::size_t count);

  template <class T>
    requires std::is_trivially_destructible_v<T>
  void pass(T& value) {
    pass_bytes(&value, sizeof value);
  }

  template <class T>
  void pass(std::vector<T>& items) {
    items.resize(pass_count(items.size()));
    for (T& item : items) pass(item);
  }

  template <class T>
  void pass(std::map<std::string, T>& items) {
    std::vector<std::pair<std::string, T>> list(items.begin(), items.end());
    list.resize(pass_count(list.size()));
    for (auto& [key, value] : list) (*this)(key, value);
    items = {list.begin(), list.end()};
  }

  void pass(std::string& text);
  void pass(AttributeValue& value);
  void pass(StoredChannel& channel);
  void pass(Metadata& metadata);
  void pass(Description& part);
  void pass(EncodeRequest& request);

  Bytes bytes_;
  bool is_reading_ = false;
  std::size_t next_ = 0;
};

template <class... Values>
Bytes packed(Values... values) {
  Archive archive;
  archive(values...);
  return archive.bytes();
}

// Deserialises the result of packed() into `values`. Throws Error if the message is too short.
template <class... Values>
void unpack(Bytes message, Values&... values) {
  Archive archive(std::move(message));
  archive(values...);
}

}  // namespace pyrblur::io
