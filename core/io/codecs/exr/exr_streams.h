#pragma once

#include <IexBaseExc.h>
#include <ImfIO.h>
#include <ImfThreading.h>
#include <OpenEXRConfig.h>

#include <mutex>

#include "core/error.h"
#include "core/io/codecs/file.h"

namespace pyrblur::io {

class ExrInput final : public Imf::IStream {
 public:
  explicit ExrInput(const std::string& path) : IStream(""), file_(path, File::Mode::read) {}

  bool read(char bytes[], int count) override {
    if (count < 0) throw Error("the file is corrupt");
    file_.read(bytes, count);
    return true;
  }
  std::uint64_t tellg() override { return file_.position(); }
  void seekg(std::uint64_t position) override { file_.seek(position); }

 private:
  File file_;
};

// An output stream that records a write failure to be thrown later, because OpenEXR writes its last bytes in
// destructors, which swallow exceptions.
class ExrOutput final : public Imf::OStream {
 public:
  explicit ExrOutput(const std::string& path) : OStream(""), file_(path) {}

  void write(const char bytes[], int count) override { file_.write(bytes, count); }
  std::uint64_t tellp() override { return file_.position(); }
  void seekp(std::uint64_t position) override { file_.seek(position); }
  QuietFile& file() { return file_; }

 private:
  QuietFile file_;
};

// Starts OpenEXR's own thread pool, which only the compressions other than ZIP need. The thread that calls
// OpenEXR waits while that pool works.
inline void start_exr_threads(int threads) {
  static std::once_flag once;
  std::call_once(once, [&] { Imf::setGlobalThreadCount(threads > 1 ? threads : 0); });
}

// Calls `work`, and converts OpenEXR's exceptions to Error, without the file name that their messages start
// with.
template <class Work>
auto with_exr_errors(const char* what, const Work& work) {
  try {
    return work();
  } catch (const Iex::BaseExc& failure) {
    constexpr std::string_view kName = "\"\". ";
    std::string_view cause = failure.what();
    if (const std::size_t name = cause.rfind(kName); name != cause.npos)
      cause.remove_prefix(name + kName.size());
    // Nothing tells whether such a file is damaged or only too new.
    if (cause.find("Unknown compression type") != cause.npos)
      throw Error("the file is corrupt, or has a compression that OpenEXR " OPENEXR_VERSION_STRING
                  " does not know; HTJ2K needs version 3.4");
    throw Error(std::string(what).append(": ").append(cause));
  }
}

}  // namespace pyrblur::io
