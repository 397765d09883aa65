"""What all of `assessments` uses, and what knows no model: errors, hashing, JSON, language, logs and query helpers."""
