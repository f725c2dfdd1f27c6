"""summary.json: the answer in brief, and what it rests on."""
