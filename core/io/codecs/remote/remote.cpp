// The parent sends a task, and then steps. The worker answers each with a verdict, which is empty or the
// cause of failure, and then with the result.

#include <span>

#include "core/io/codecs/remote/remote.h"

#include "core/io/codecs/file.h"
#include "core/io/codecs/remote/message.h"
#include "core/parallel.h"

namespace pyrblur::io {
namespace {

enum class Task { decode, encode, blocks_to_attributes, attributes_to_blocks };

struct Request {
  enum class Kind { start, rows, finish };
  Kind kind;
  int part = 0;
  Range rows;
};

Bytes order(Task task, const Bytes& subject) { return packed(task, thread_count(), subject); }

int allowed_threads = 1;

class Worker {
 public:
  Worker(const ForkServer& fork_server, const File& file) : link_(fork_server.start(fileno(file.handle()))) {}

  // Sends a message, and any pixels, and returns the answer.
  Bytes ask(const Bytes& message, std::span<const std::byte> pixels = {}) const {
    link_.send(message);
    link_.send_bytes(pixels.data(), pixels.size());
    if (const Bytes failure = link_.receive(); !failure.empty()) {
      std::string cause;
      Remedy remedy{};
      unpack(failure, cause, remedy);
      throw Error(cause, remedy);
    }
    return link_.receive();
  }

  const Connection& link() const { return link_; }

 private:
  Connection link_;
};

class RemoteDecoder final : public Decoder {
 public:
  RemoteDecoder(const ForkServer& fork_server, const DecodeRequest& request)
      : worker_(fork_server, File(request.path, File::Mode::read)) {
    unpack(worker_.ask(order(Task::decode, packed(request.format, request.max_bytes))), parts, warnings, end);
  }

  void start(int part) override { worker_.ask(packed(Request{Request::Kind::start, part_ = part})); }

  void read(Range rows, std::byte* pixels) override {
    worker_.ask(packed(Request{Request::Kind::rows, part_, rows}));
    worker_.link().receive_bytes(pixels, parts[part_].row_bytes() * rows.size());
  }

 private:
  Worker worker_;
  int part_ = 0;
};

class RemoteEncoder final : public Encoder {
 public:
  RemoteEncoder(const ForkServer& fork_server, EncodeRequest request)
      : request_(std::move(request)), worker_(fork_server, File(request_.path, File::Mode::write)) {
    worker_.ask(order(Task::encode, packed(request_)));
  }

  int start(int part) override {
    int block_rows = 1;
    unpack(worker_.ask(packed(Request{Request::Kind::start, part_ = part})), block_rows);
    return block_rows;
  }

  void write(Range rows, std::byte* pixels) override {
    worker_.ask(packed(Request{Request::Kind::rows, part_, rows}),
                {pixels, request_.parts[part_].row_bytes() * rows.size()});
  }

  void finish() override { unpack(worker_.ask(packed(Request{Request::Kind::finish})), warnings); }

 private:
  EncodeRequest request_;
  Worker worker_;
  int part_ = 0;
};

class RemoteModule final : public GeneralModule {
 public:
  explicit RemoteModule(const std::string& program) : fork_server_(program) {}

  std::unique_ptr<Decoder> open(const DecodeRequest& request) const override {
    return std::make_unique<RemoteDecoder>(fork_server_, request);
  }
  std::unique_ptr<Encoder> create(EncodeRequest request) const override {
    return std::make_unique<RemoteEncoder>(fork_server_, std::move(request));
  }
  void blocks_to_attributes(Metadata& metadata) const override {
    translate(Task::blocks_to_attributes, metadata);
  }
  void attributes_to_blocks(Metadata& metadata) const override {
    translate(Task::attributes_to_blocks, metadata);
  }

 private:
  void translate(Task task, Metadata& metadata) const {
    Metadata translated;
    unpack(Worker(fork_server_, File("/dev/null", File::Mode::read)).ask(order(task, packed(metadata))),
           translated);
    metadata = std::move(translated);
  }

  ForkServer fork_server_;
};

void answer(const Connection& parent, const Bytes& result = {}) {
  parent.send({});
  parent.send(result);
}

void serve_decoder(Decoder& decoder, const Connection& parent) {
  answer(parent, packed(decoder.parts, decoder.warnings, decoder.end));
  std::vector<std::byte> pixels;
  for (Request step{};;) {
    unpack(parent.receive(), step);
    pixels.resize(decoder.parts[step.part].row_bytes() * step.rows.size());
    if (step.kind == Request::Kind::start) decoder.start(step.part);
    if (step.kind == Request::Kind::rows) decoder.read(step.rows, pixels.data());
    answer(parent);
    parent.send_bytes(pixels.data(), pixels.size());
  }
}

void serve_encoder(Encoder& encoder, const EncodeRequest& request, const Connection& parent) {
  answer(parent);
  std::vector<std::byte> pixels;
  for (Request step{}; step.kind != Request::Kind::finish;) {
    unpack(parent.receive(), step);
    pixels.resize(request.parts[step.part].row_bytes() * step.rows.size());
    parent.receive_bytes(pixels.data(), pixels.size());
    if (step.kind == Request::Kind::rows) encoder.write(step.rows, pixels.data());
    if (step.kind == Request::Kind::finish) encoder.finish();
    answer(parent,
           step.kind == Request::Kind::start ? packed(encoder.start(step.part)) : packed(encoder.warnings));
  }
}

}  // namespace

std::unique_ptr<GeneralModule> remote_module(const std::string& program) {
  return std::make_unique<RemoteModule>(program);
}

int worker_threads() { return allowed_threads; }

void serve(const CodecModule& module, const Connection& parent, const std::string& path) try {
  Task task{};
  Bytes subject;
  unpack(parent.receive(), task, allowed_threads, subject);
  if (task == Task::decode) {
    DecodeRequest request{path};
    unpack(subject, request.format, request.max_bytes);
    const HeaderAllowance allowance(request.max_bytes);
    serve_decoder(*module.open(request), parent);
  } else if (task == Task::encode) {
    EncodeRequest request;
    unpack(subject, request);
    request.path = path;
    serve_encoder(*module.create(request), request, parent);
  } else {
    Metadata metadata;
    unpack(subject, metadata);
    const auto& general = dynamic_cast<const GeneralModule&>(module);
    task == Task::blocks_to_attributes ? general.blocks_to_attributes(metadata)
                                       : general.attributes_to_blocks(metadata);
    answer(parent, packed(metadata));
  }
} catch (const Error& failure) {
  parent.send(packed(std::string(failure.what()), failure.remedy));
} catch (const std::bad_alloc&) {
  parent.send(packed(std::string("the codec ran out of memory"), Remedy::none));
}

}  // namespace pyrblur::io
