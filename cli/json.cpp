#include "cli/json.h"

#include <nlohmann/json.hpp>

#include "cli/log.h"

namespace pyrblur::cli {
namespace {

using Document = nlohmann::ordered_json;

struct ToDocument {
  Document operator()(const auto& scalar) const { return scalar; }

  Document operator()(const Json::Array& items) const {
    Document document = Document::array();
    for (const Json& item : items) document.push_back(std::visit(*this, item.value));
    return document;
  }

  Document operator()(const Json::Object& members) const {
    Document document = Document::object();
    for (const auto& [key, member] : members) document[key] = std::visit(*this, member.value);
    return document;
  }
};

}  // namespace

std::string json_line(const Json& json) {
  // ASCII only, so that readers that also end lines at U+2028 or U+0085 see one line.
  return std::visit(ToDocument{}, json.value).dump(-1, ' ', true, Document::error_handler_t::replace) + '\n';
}

void print_json(const Json& json) { print(json_line(json)); }

}  // namespace pyrblur::cli
