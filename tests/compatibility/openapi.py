"""What in a new OpenAPI document would break a client of an old one."""


def breaks(old, new):
    compare = _Comparison(old, new)
    for path, operations in old["paths"].items():
        for method, before in operations.items():
            where, after = f"{method} {path}", new["paths"].get(path, {}).get(method)
            if after is None:
                yield f"{where} is gone"
                continue
            yield from compare.schemas(_query(before), _query(after), f"{where} query", sent=True)
            bodies = (each.get("requestBody", {}) for each in (before, after))
            yield from compare.contents(*bodies, f"{where} body", sent=True)
            for status, reply in before["responses"].items():
                if status not in after["responses"]:
                    yield f"{where} no longer gives {status}"
                else:
                    yield from compare.contents(
                        reply, after["responses"][status], where, sent=False
                    )


def _query(operation):
    given = operation.get("parameters", [])
    return {
        "properties": {each["name"]: each["schema"] for each in given},
        "required": [each["name"] for each in given if each.get("required")],
    }


def _resolved(schema, document):
    if "$ref" in schema:
        return _resolved(document["components"]["schemas"][schema["$ref"].split("/")[-1]], document)
    if len(schema.get("allOf", [])) == 1:
        own = {key: value for key, value in schema.items() if key != "allOf"}
        return _resolved(schema["allOf"][0], document) | own
    return schema


class _Comparison:
    def __init__(self, old, new):
        self.old, self.new = old, new

    def contents(self, before, after, where, *, sent):
        for kind, content in before.get("content", {}).items():
            if (now := after.get("content", {}).get(kind)) is None:
                yield f"{where} is no longer {kind}"
            else:
                yield from self.schemas(content["schema"], now["schema"], where, sent=sent)

    def schemas(self, before, after, where, *, sent):
        """What is sent may only widen. What is read may gain keys and choices, and lose no key."""
        before, after = _resolved(before, self.old), _resolved(after, self.new)
        narrow, wide = (before, after) if sent else (after, before)
        if any(before.get(key) != after.get(key) for key in ("type", "format")):
            yield f"{where} has another type"
        if narrow.get("nullable") and not wide.get("nullable"):
            yield f"{where} differs on null"
        for key in set(wide.get("required", [])) - set(narrow.get("required", [])):
            yield f"{where}.{key} is {'now' if sent else 'no longer'} required"
        if sent and "enum" in after and not set(before.get("enum", [...])) <= set(after["enum"]):
            yield f"{where} has lost a choice"
        for key, sign in (("maxLength", 1), ("maxItems", 1), ("maximum", 1), ("minimum", -1)):
            if (
                sent
                and key in after
                and (key not in before or (after[key] - before[key]) * sign < 0)
            ):
                yield f"{where} has a tighter {key}"
        for key, inner in before.get("properties", {}).items():
            if (now := after.get("properties", {}).get(key)) is None:
                yield f"{where}.{key} is gone"
            else:
                yield from self.schemas(inner, now, f"{where}.{key}", sent=sent)
        if "items" in before:
            yield from self.schemas(before["items"], after.get("items", {}), where, sent=sent)
