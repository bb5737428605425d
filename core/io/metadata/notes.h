#pragma once

#include "core/io/metadata/description.h"

// Notes are pyrblur's own attributes. In a format that has one free text field and no named values, they are
// stored as lines of that text.
namespace pyrblur::io {

inline std::string notes_to_text(const std::map<std::string, std::string>& notes) {
  std::string text;
  for (const auto& [key, value] : notes)
    text.append(kNotePrefix).append(key).append("=").append(value).append("\n");
  return text;
}

// Parses the result of notes_to_text(). Returns no notes if another program wrote the text.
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

// Stores a named text value from a file in `part`: as a note if its name has pyrblur's prefix, and otherwise
// as an attribute.
inline void add_text(Description& part, const std::string& name, std::string text) {
  if (name.starts_with(kNotePrefix)) {
    part.notes[name.substr(kNotePrefix.size())] = std::move(text);
  } else {
    part.metadata.attributes[name] = std::move(text);
  }
}

}  // namespace pyrblur::io
