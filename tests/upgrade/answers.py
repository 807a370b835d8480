"""What the API says of an installation, and how two such accounts differ."""

from pathlib import Path

STORY = Path(__file__).with_name("format_1_story.py")


def every_answer(client, url, routes):
    answers = {}
    for route in routes:
        rows, following = [], f"{url}/api/v1/{route}/?limit=500"
        while following:
            page = client.get(following).json()
            rows, following = rows + page["results"], page["next"]
        answers[route] = rows
    return answers


def changes(old, new, path=()):
    """The path of each old value that is gone or different. New keys and rows are no change."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            yield from changes(value, new.get(key, "(gone)"), (*path, key))
    elif isinstance(old, list) and isinstance(new, list):
        yield from changes(_by_id(old), _by_id(new), path)
    elif old != new:
        yield path


def _by_id(rows):
    return {row.get("id", n) if isinstance(row, dict) else n: row for n, row in enumerate(rows)}
