#pragma once

#include "core/io/codecs/description.h"

// pyrblur's own attributes, for formats that have one free text and no named values.
namespace pyrblur::io {

inline std::string notes_to_text(const std::map<std::string, std::string>& notes) {
  std::string text;
  for (const auto& [key, value] : notes)
    text.append(kNotePrefix).append(key).append("=").append(value).append("\n");
  return text;
}

// Empty if the text is someone else's.
inline std::map<std::string, std::string> notes_from_text(std::string_view text) {
  std::map<std::string, std::string> notes;
  while (text.starts_with(kNotePrefix)) {
    text.remove_prefix(kNotePrefix.size());
    const std::size_t end = text.find('\n');
    const std::size_t equals = text.find('=');
    if (end == text.npos || equals > end) break;
    notes.emplace(text.substr(0, equals), text.substr(equals + 1, end - equals - 1));
    text.remove_prefix(end + 1);
  }
  return notes;
}

// For formats with named values: files the text under notes or under attributes.
inline void add_text(Description& part, const std::string& name, std::string text) {
  if (name.starts_with(kNotePrefix)) {
    part.notes[name.substr(kNotePrefix.size())] = std::move(text);
  } else {
    part.metadata.attributes[name] = std::move(text);
  }
}

}  // namespace pyrblur::io
