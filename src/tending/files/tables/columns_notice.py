"""The notice that tells the user how the columns of a table were read."""

from tending.files.raw.account import MOST_NAMED, Account
from tending.files.raw.options import noun_and_some
from tending.files.tables.table import Column
from tending.files.tables.vocabulary import TIME_ON, Vocabulary

# What the notice about a job list's columns calls each field.
FIELD_MEANINGS = {
    "name": "the name of the part or order",
    "processing": "the machine's time",
    "load": "the operator's time to load",
    "unload": "the operator's time to unload",
    "release": "the earliest start",
    "quantity": "the number of pieces",
    "due": "the due date",
    "weight": "how much lateness counts",
    "eligible": "the machines that can do the work",
    "family": "the group of parts that need no changeover between them",
    "changeover": "the setup time, once for a lot",
    "max_wait": "how long a finished piece may wait on its machine",
    "work_order": "the order that the row belongs to",
    "pausable": "whether a piece may pause when its machine's hours end",
    "step": "the operation's place in its order",
    "transfer": "how many pieces at a time move on to the next step",
    "after": "what must be finished first",
    "lag": "the least time after the previous step",
    "running_on": "the machine that a piece is on now",
    "started": "when the running piece started",
    "unloading": "when the running piece's unloading started",
    "running_until": "when the running piece will end",
    "open": "the quantity still open",
    "done": "the number of finished pieces",
    "scrap": "how many pieces must be made again",
}


def columns_notice(
    columns: dict[str, Column], is_loose: bool, vocabulary: Vocabulary, account: Account
) -> str:
    """Which column became which field, and which were left out: first those that may matter."""
    left_out = account.left_out
    if not left_out and not is_loose:
        return ""
    taken = [field for field, column in columns.items() if column.position in account.taken]
    taken.sort(key=lambda field: columns[field].position)
    lines = ["read the columns as follows."]
    lines += [f"  {columns[field].title}: {_described(field)}" for field in taken]
    if not left_out:
        return "\n".join(lines)
    kinds = {title: vocabulary.resembles(str(title)) for title in left_out}
    left_out.sort(key=lambda title: not kinds[title])
    text = f"  The reader left out the {noun_and_some('column', left_out, MOST_NAMED)}."
    if ignored := [kind for kind in vocabulary.not_planned if kind in kinds.values()]:
        text += f" Not planned for: {'; '.join(ignored)}."
    if "quantity" in vocabulary.fields:
        has_lots = "quantity" in taken or "open" in taken
        text += " Each time is for one piece." if has_lots else " Each row is one job."
    lines.append(text)
    if any(kind not in vocabulary.not_planned for kind in kinds.values()):
        lines.append(
            "  To choose a field's column, give columns={FIELD: HEADER} (--column FIELD=HEADER)."
        )
    return "\n".join(lines)


def _described(field: str) -> str:
    """A field in plain words, followed by the name that the option `columns` has for it."""
    if field.startswith(TIME_ON):
        return f"the processing {field}"
    if field in FIELD_MEANINGS:
        return f"{FIELD_MEANINGS[field]} ({field})"
    return field.replace("_", " ")
