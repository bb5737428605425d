#pragma once

#include <pugixml.hpp>
#include <sstream>

#include "core/io/metadata/description.h"

namespace pyrblur::io {

// An XML document that keeps its white space and comments when it is edited and written again.
struct XmlDocument : pugi::xml_document {
  // Returns false if `text` is not well formed.
  bool parse(std::string_view text) {
    // A closing NUL is common, but in UTF-16 and UTF-32 it is part of a character.
    if (text.substr(0, 4).find('\0') == text.npos) text = text.substr(0, text.find_last_not_of('\0') + 1);
    return load_buffer(text.data(), text.size(), pugi::parse_full | pugi::parse_ws_pcdata);
  }

  Bytes serialise() const {
    std::ostringstream stream;
    save(stream, "", pugi::format_raw | pugi::format_no_declaration, pugi::encoding_utf8);
    return stream.str();
  }

  // Returns all nodes in document order, so each node comes before its descendants.
  std::vector<pugi::xml_node> all_nodes() const {
    std::vector<pugi::xml_node> nodes;
    find_node([&](const pugi::xml_node& node) {
      nodes.push_back(node);
      return false;
    });
    return nodes;
  }
};

// Returns `name` without its namespace prefix, which writers choose freely.
inline std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

}  // namespace pyrblur::io
