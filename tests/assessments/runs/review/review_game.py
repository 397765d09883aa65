"""Members of two provinces and a water board who act at random, and an oracle that keeps its own books.

Every value that someone enters is new, so the oracle knows whose it is wherever it turns up. It shares no code with
the rules of review: it learns from the API what a result read, and from its own moves who wrote that.
"""

from collections import Counter
from dataclasses import dataclass, field
from itertools import count
from random import Random

from django.db import transaction

from tests.support.colleagues import add_second_supervisor, join


@dataclass
class Document:
    """A record or an assessment. `revisions` holds for each number its values, each with who entered it."""

    path: str
    owner: str
    province: str
    revisions: dict = field(default_factory=dict)
    approved: set = field(default_factory=set)
    # For each revision that takes it out of use, who did that.
    removers: dict = field(default_factory=dict)
    section: "Document | None" = None

    @property
    def last(self):
        return max(self.revisions)

    @property
    def is_assessment(self):
        return self.path.startswith("assessments/")

    def unapproved_writers(self, number):
        cleared = [self.revisions[earlier] for earlier in self.approved if earlier <= number]
        entries = self.revisions[number].items()
        return {entry[1] for name, entry in entries if not any(one.get(name) == entry for one in cleared)}


class Game:
    def __init__(self, api, seed):
        add_second_supervisor()
        self.random = Random(seed)
        self.auditor = api.auditor
        self.members = {
            "province": {"ann": api.province, "bob": api.reviewer, "cor": join("cor", "province")},
            "other_province": {"eva": api.other_province, "fay": join("fay", "other_province")},
            "waterboard": {"wim": api.waterboard, "zoe": join("zoe", "waterboard")},
        }
        self.clients = {name: client for members in self.members.values() for name, client in members.items()}
        self.documents = {}
        self.assemblies = {}
        self.uploaders = {}
        self.approved_results = {}
        self.seen = Counter()
        self._numbers = count(1)
        for province in ("province", "other_province"):
            self._lay_out(province)

    def _new_value(self):
        """Each is higher than the one before, so a new crest level always lowers the probability."""
        return 0.1 + next(self._numbers) / 1000

    def _someone_of(self, organisation):
        return self.random.choice(sorted(self.members[organisation]))

    def _create(self, owner, province, route, body, values):
        name = self._someone_of(owner)
        made = self.clients[name].post(route, body)
        document = Document(f"{route}/{made['id']}", owner, province)
        document.revisions[1] = {key: (value, name) for key, value in values.items()}
        self.documents[document.path] = document
        self.auditor.let_jobs_run()
        return document, made["id"]

    def _lay_out(self, province):
        """An area with two sections that have an approved result, and two sums of the province."""
        values = {"flood_probability": self._new_value()}
        _, area = self._create(province, province, "areas", {"code": "P", **values}, values)
        for code in ("S1", "S2"):
            values = {"crest_level": self._new_value()}
            body = {"area": area, "code": code, "length_m": 100, "inputs": {"freeboard": values, "test_level": 0}}
            section, pk = self._create("waterboard", province, "sections", body, values)
            margin, _ = self._create("waterboard", province, "assessments", {"plugin": "freeboard", "section": pk}, {})
            margin.section = section
            result = self._last_result(margin)
            self.clients["wim"].review(result, "submit")
            self._decide_on_result(margin, result, {"action": "approve"})
        source = "area:flood_probability"
        for variant in ("first", "second"):
            values = {"factor": self._new_value()}
            parameters = {"terms": [{"$from": source}], **values}
            body = {"plugin": "total", "area": area, "variant": variant, "parameters": parameters}
            total, _ = self._create(province, province, "assessments", body, values)
            source = f"{total.path}:total"
        body = {"plugin": "assembly", "area": area, "run": False}
        self.assemblies[province] = self.clients[self._someone_of(province)].post("assessments", body)["id"]

    def _last_result(self, document):
        return self.auditor.get(f"results/{self.auditor.get(document.path)['result']}")

    def _send(self, name, method, path, body=None):
        """Return the answer, or None if the portal refuses."""
        response = self.clients[name].send(method, f"/api/v1/{path}", body)
        assert response.status_code < 500
        self.auditor.let_jobs_run()
        if response.status_code >= 400:
            return None
        return response

    def play(self):
        """Some members work on one record or assessment, which may then be reviewed."""
        # Only a province reviews its own work, so that is where an author can turn up among the reviewers.
        [owner] = self.random.choices(["province", "other_province", "waterboard"], [3, 1, 4])
        document = self.random.choice([one for one in self.documents.values() if one.owner == owner])
        moves = {self.edit: 3, self.rename: 2, self.upload: 1, self.run: 2, self.remove: 2}
        for move in self.random.choices(list(moves), list(moves.values()), k=self.random.randint(1, 3)):
            move(self._someone_of(owner), document)
        if owner == "waterboard":
            self.check_figure(document.province)
        if self.random.random() < 0.7:
            self.review(self._someone_of(owner), document)

    def _revise(self, name, document, body, values):
        if document.is_assessment:
            body = {"run": self.random.random() < 0.7, **body}
        before = document.last
        response = self._send(name, "PATCH", document.path, {"revision": before, **body})
        if response is None or response.json()["revision"] == before:
            return False
        document.revisions[before + 1] = document.revisions[before] | {k: (v, name) for k, v in values.items()}
        if response.json().get("exploratory"):
            document.removers[before + 1] = document.removers.get(before, name)
        return True

    def edit(self, name, document):
        value = self._new_value()
        if document.path.startswith("areas/"):
            values = {self.random.choice(["flood_probability", "evacuation_fraction"]): value}
            body = values
        elif document.path.startswith("sections/"):
            values = {"crest_level": value}
            body = {"inputs": {"freeboard": values, "test_level": 0}, "length_m": 100}
        elif document.section:
            values = {"water_level": -value}
            body = {"parameters": values}
        else:
            values = {"factor": value}
            body = {"parameters": values}
        self._revise(name, document, body, values)

    def rename(self, name, document):
        self._revise(name, document, {"name": f"Name {next(self._numbers)}"}, {})

    def upload(self, name, document):
        """One member uploads a file, and a colleague may be the one who puts it to use."""
        if not document.is_assessment or document.section:
            return
        uploader = self._someone_of(document.owner)
        file = self.clients[uploader].upload("terms.txt", str(self._new_value()).encode())
        self.uploaders[file["id"]] = uploader
        self._revise(name, document, {"parameters": {"file": file["reference"]}}, {"file": file["id"]})

    def run(self, name, document):
        if document.is_assessment:
            self._send(name, "POST", "jobs", {"assessment": int(document.path.split("/")[1])})

    def remove(self, name, document):
        """Withdraw it, or switch it to or from exploratory."""
        if document.is_assessment and self.random.random() < 0.6:
            exploratory = not self.auditor.get(document.path)["exploratory"]
            self.seen["switches"] += self._revise(name, document, {"exploratory": exploratory}, {})
            return
        before = document.last
        self._send(name, "DELETE", f"{document.path}?revision={before}")
        if self.auditor.get(document.path)["revision"] > before:
            document.revisions[before + 1] = document.revisions[before] if document.is_assessment else {}
            document.removers[before + 1] = name
            self.seen["withdrawals"] += 1

    def review(self, name, document):
        """Its owner submits it, and then the members of both provinces try their luck in turn."""
        [action] = self.random.choices(["approve", "reject", None], [6, 1, 1])
        decision = {"action": action, "reason": "Seen."}
        if document.is_assessment and document.last not in document.removers:
            result = self._last_result(document)
            with_upstream = {"with_upstream": self.random.random() < 0.5}
            self._send(name, "POST", f"results/{result['id']}/reviews", {"action": "submit", **with_upstream})
            if action:
                self._decide_on_result(document, result, decision | with_upstream)
            return
        self._send(name, "POST", f"{document.path}/reviews", {"action": "submit", "revision": document.last})
        if action:
            self._decide_on_revision(document, decision)

    def _first_to_succeed(self, document, authors, path, decision):
        """Return who took the step, if anyone. Those who must be refused get the first turns."""
        rightful = sorted(set(self.members[document.province]) - authors)
        self.random.shuffle(rightful)
        [elsewhere] = {"province", "other_province"} - {document.province}
        for name in [*sorted(authors), self._someone_of(elsewhere), *rightful]:
            if self._send(name, "POST", path, decision):
                assert name not in authors, f"{name} reviewed their own work at {path}"
                assert name in rightful, f"{name} reviewed work in another's area at {path}"
                return name
            self.seen["authors refused"] += name in authors and name in self.members[document.province]
        return None

    def _decide_on_revision(self, document, decision):
        number = document.last
        authors = document.unapproved_writers(number)
        if number in document.removers:
            authors = {document.removers[number]}
        name = self._first_to_succeed(document, authors, f"{document.path}/reviews", {"revision": number, **decision})
        if name and decision["action"] == "approve":
            document.approved.add(number)
            self.seen["approvals"] += 1

    def _decide_on_result(self, document, result, decision):
        before = self.auditor.get(f"results/{result['id']}/lineage")
        authors = self._authors(before, result["id"])
        name = self._first_to_succeed(document, authors, f"results/{result['id']}/reviews", decision)
        if name is None:
            return
        for one in self.auditor.get(f"results/{result['id']}/lineage")["results"]:
            if one["status"] == "approved" and one["id"] not in self.approved_results:
                self._check_approval(name, one, before)

    def _check_approval(self, name, result, lineage):
        document = self.documents[f"assessments/{result['assessment']}"]
        assert name not in self._authors(lineage, result["id"]), f"{name} approved their own result {result['id']}"
        assert name in self.members[document.province], f"{name} approved result {result['id']} in another's area"
        assert "rejected" not in [one["status"] for one in _under(lineage, result["id"])]
        self.approved_results[result["id"]] = result
        self.seen["approvals"] += 1

    def _authors(self, lineage, result_id):
        """Return the members of the submitting organisation whose values or files are in its unapproved parts."""
        results = _under(lineage, result_id)
        found = set()
        for result in results:
            if result["status"] == "approved":
                continue
            assessment = self.documents[f"assessments/{result['assessment']}"]
            found |= {writer for _, writer in assessment.revisions[result["assessment_revision"]].values()}
            for edge in lineage["edges"]:
                if edge["result"] == result["id"] and edge["use"] != "wrote":
                    found |= self._writers_of(edge["target"])
        return found & set(self.members[results[0]["organisation"]])

    def _writers_of(self, target):
        if target["kind"] == "file":
            return {self.uploaders[target["id"]]}
        if target["kind"] == "result":
            return set()
        return self.documents[f"{target['kind']}s/{target['id']}"].unapproved_writers(target["revision"])

    def _approved_margins(self, province):
        """Return by section the last approved result, unless its removal has been approved since."""
        last = {result["assessment"]: result for _, result in sorted(self.approved_results.items())}
        found = {}
        for pk, result in last.items():
            document = self.documents[f"assessments/{pk}"]
            if document.province != province or document.section is None or result["exploratory"]:
                continue
            is_removed = any(number > result["assessment_revision"] for number in document.approved)
            if not is_removed and not document.section.approved & set(document.section.removers):
                found[result["subject"]["code"]] = result
        return found

    def check_figure(self, province):
        """The province assembles now. Only a version that waits for its review may lower that, with a caveat."""
        approved = self._approved_margins(province)
        if not approved:
            return
        member = self.clients[self._someone_of(province)]
        with transaction.atomic():
            started = member.send("POST", "/api/v1/jobs", {"assessment": self.assemblies[province]})
            assembly = member.result_of(started.json()["id"]) if started.status_code == 202 else None
            waiting = self.auditor.list("results?status=submitted&plugin=freeboard")
            transaction.set_rollback(True)
        if assembly is None:
            return
        self.seen["figures"] += 1
        counted = {row["section"]: row["probability"] for row in assembly["input"]["results"]}
        for code, result in approved.items():
            probability = result["headline"][0]["value"]
            assert code in counted, f"approved result {result['id']} has left the assembly"
            if min(counted[code], assembly["output"]["upper_bound"]) < probability * (1 - 1e-9):
                assert result["assessment"] in [one["assessment"] for one in waiting]
                assert assembly["caveats"]["rests_on_unapproved"]


def _under(lineage, result_id):
    """Return this result of a lineage, and then those on which it rests."""
    reached = [result_id]
    for pk in reached:
        targets = [edge["target"] for edge in lineage["edges"] if edge["result"] == pk]
        reached += [one["id"] for one in targets if one["kind"] == "result" and one["id"] not in reached]
    results = {result["id"]: result for result in lineage["results"]}
    return [results[pk] for pk in reached]
