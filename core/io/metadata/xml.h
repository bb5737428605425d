#pragma once

#include <pugixml.hpp>
#include <sstream>

#include "core/io/codecs/description.h"

namespace pyrblur::io {

// An XML text that is edited and written again, with its layout and comments.
struct XmlDocument : pugi::xml_document {
  // False if it is not well formed.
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

  // In the order of the text, so each comes before those inside it.
  std::vector<pugi::xml_node> all_nodes() const {
    std::vector<pugi::xml_node> nodes;
    find_node([&](const pugi::xml_node& node) {
      nodes.push_back(node);
      return false;
    });
    return nodes;
  }
};

// Without its prefix, which writers choose freely.
inline std::string_view local_name(std::string_view name) { return name.substr(name.find(':') + 1); }

}  // namespace pyrblur::io
