#include "core/io/write/sequence.h"

#include <utility>

namespace pyrblur::io {
namespace {

class SequenceEncoder final : public Encoder {
 public:
  SequenceEncoder(const CodecModule& module, EncodeRequest request)
      : module_(module), parts_(std::exchange(request.parts, {})), request_(std::move(request)) {}

  int start(int part) override {
    finish();
    request_.parts = {parts_[part]};
    request_.appends = part > 0;
    current_ = module_.create(request_);
    return current_->start(0);
  }

  void write(Range rows, std::byte* pixels) override { current_->write(rows, pixels); }

  void finish() override {
    if (!current_) return;
    current_->finish();
    warnings.insert(warnings.end(), current_->warnings.begin(), current_->warnings.end());
    current_.reset();
  }

 private:
  const CodecModule& module_;
  std::vector<Description> parts_;
  EncodeRequest request_;
  std::unique_ptr<Encoder> current_;
};

}  // namespace

std::unique_ptr<Encoder> create_sequence(const CodecModule& module, EncodeRequest request) {
  return std::make_unique<SequenceEncoder>(module, std::move(request));
}

}  // namespace pyrblur::io
