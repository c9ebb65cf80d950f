"""The document as DOCX, with real styles, live captions, editable tables and embedded figures."""
