"""IFC files written as text, for what IfcOpenShell itself would never write."""

import re

from castway.ifc.files.model_file import save_file
from castway.ifc.files.records import RECORD, Record


def step(*records, schema="IFC4"):
    """A whole file. Its first record stands on line 8."""
    header = ("FILE_DESCRIPTION((''),'2;1');", "FILE_NAME('','',(''),(''),'','','');", f"FILE_SCHEMA(('{schema}'));")
    return "\n".join(
        ("ISO-10303-21;", "HEADER;", *header, "ENDSEC;", "DATA;", *records, "ENDSEC;", "END-ISO-10303-21;\n")
    )


def material(name, number=1):
    return f"#{number}=IFCMATERIAL('{name}',$,$);"


def with_value(text, entity, position, value):
    """The text with one attribute of an entity replaced. `{itself}` stands for that entity's id."""
    found = next(each for each in RECORD.finditer(text) if int(each[1]) == entity.id())
    record = Record.of(found)
    record.values[position] = value.format(itself=entity.id())
    return text[: found.start()] + record.text(entity.id()) + text[found.end() :]


def written(folder, content, name="model.ifc"):
    path = folder / name
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def saved(source, folder):
    save_file(source, folder / "out.ifc")
    return (folder / "out.ifc").read_text()


def meaning(path):
    """What a file's statements say, read without IfcOpenShell or Castway, and whatever their spelling and order."""

    def letter(found):
        wide, byte, high = found.groups()
        if wide:
            return bytes.fromhex(wide).decode("utf-16-be")
        return chr(int(byte, 16)) if byte else chr(ord(high) + 128) if high else "\\"

    statements = [[]]
    for token in re.findall(r"'(?:[^']+|'')*'|/\*.*?\*/|[-+.\w#]+|\S", path.read_text("latin-1"), re.DOTALL):
        if token == ";":
            statements.append([])
        elif token[0] == "'":
            statements[-1].append(re.sub(r"\\X2\\(\w*)\\X0\\|\\X\\(..)|\\S\\(.)|\\\\", letter, token))
        elif not token.startswith("/*"):
            statements[-1].append(float(token) if token[0] in "+-0123456789" else token)
    return {tuple(statement) for statement in statements}
