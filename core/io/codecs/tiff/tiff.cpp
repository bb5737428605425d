#include "core/io/codecs/tiff/tiff.h"

#include <cerrno>

#include "core/error.h"

namespace pyrblur::io {

Tiff::Tiff(const std::string& path, const char* mode)
    : is_output_(mode[0] == 'w'), file_(path, is_output_ ? File::Mode::write : File::Mode::read) {
  const std::unique_ptr<TIFFOpenOptions, decltype(&TIFFOpenOptionsFree)> options(TIFFOpenOptionsAlloc(),
                                                                                 TIFFOpenOptionsFree);
  if (!options) throw std::bad_alloc();
  const auto on_error = [](TIFF*, void* self, const char*, const char* format, va_list arguments) {
    static_cast<Tiff*>(self)->note(format, arguments, false);
    return 1;
  };
  const auto on_warning = [](TIFF*, void* self, const char*, const char* format, va_list arguments) {
    static_cast<Tiff*>(self)->note(format, arguments, true);
    return 1;
  };
  TIFFOpenOptionsSetErrorHandlerExtR(options.get(), on_error, this);
  TIFFOpenOptionsSetWarningHandlerExtR(options.get(), on_warning, this);
  handle_.reset(TIFFFdOpenExt(fileno(file_.handle()), "TIFF", mode, options.get()));
  if (handle_) forget_complaints();
  check(handle_ != nullptr);
}

void Tiff::note(const char* format, va_list arguments, bool is_warning) {
  const int cause = errno;
  char text[256];
  std::vsnprintf(text, sizeof text, format, arguments);
  // The JPEG, fax and PackBits decoders only warn of lost pixels.
  const std::string_view message = text;
  const bool loses_pixels = message.starts_with("Corrupt JPEG") || message.starts_with("Premature") ||
                            message.starts_with("Discarding");
  is_cut_short_ = is_cut_short_ || message.starts_with("IO error during reading");
  if (!complaint_.empty() || (is_warning && !loses_pixels)) return;
  complaint_ = message;
  cause_ = cause;
}

void Tiff::check(bool succeeded) {
  if (is_cut_short_) throw_truncated();
  if (succeeded && complaint_.empty()) return;
  if (is_output_ && (cause_ == ENOSPC || cause_ == EFBIG || cause_ == EDQUOT || cause_ == EIO)) {
    errno = cause_;
    throw_write_failure();
  }
  std::string message = is_output_ ? "cannot write the TIFF file" : "the file is truncated or corrupt";
  throw Error(complaint_.empty() ? message : message.append(": ").append(complaint_));
}

void Tiff::close() {
  handle_.reset();
  check(true);
  file_.close();
}

}  // namespace pyrblur::io
