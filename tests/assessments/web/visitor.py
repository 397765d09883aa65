"""A member who reads pages and fills in their forms, through Django's test client."""

import io
from collections import defaultdict
from html.parser import HTMLParser

from django.test import Client

from tests.support.clients.local_api import run_queued_jobs


class Page(HTMLParser):
    """`forms` each hold what a browser would send, and their buttons by label."""

    def __init__(self, response):
        super().__init__()
        self.response, self.html = response, response.content.decode()
        self.path = response.wsgi_request.get_full_path()
        self.links, self.pictures, self.forms, self.errors, self._words = [], [], [], defaultdict(list), []
        self._open, self._field = None, None
        self.feed(self.html)
        self.text = " ".join(" ".join(self._words).split())

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self._open = (tag, given)
        if tag == "a":
            self.links.append(given["href"])
        elif tag == "img":
            self.pictures.append(given["src"])
        elif tag == "form":
            self.forms.append({"action": given.get("action", self.path), "values": {}, "buttons": defaultdict(list)})
        elif given.get("id", "").startswith("about-"):
            self._field = given["id"].removeprefix("about-")
        elif self.forms:
            self._control(tag, given, self.forms[-1]["values"])

    def _control(self, tag, given, values):
        is_unchecked = given.get("type") in ("checkbox", "radio") and "checked" not in given
        if tag == "input" and given.get("type") != "file" and not is_unchecked and "name" in given:
            values[given["name"]] = given.get("value", "")
        elif tag == "select":
            self._select = given.get("name")
        elif tag == "option" and self._select and ("selected" in given or self._select not in values):
            values[self._select] = given["value"]

    def handle_endtag(self, tag):
        self._open = None

    def handle_data(self, text):
        tag, given = self._open or ("", {})
        self._words += [] if tag == "script" else [text]
        if tag == "textarea":
            self.forms[-1]["values"][given["name"]] = text.removeprefix("\n")
        elif tag == "button":
            self.forms[-1]["buttons"][text].append(given)
        elif given.get("class") == "error":
            self.errors[self._field].append(text)

    def form_with(self, button):
        return next(form for form in self.forms if button in form["buttons"])

    def offers(self, button):
        return any(button in form["buttons"] for form in self.forms)

    @property
    def values(self):
        """Of the page's last form."""
        return self.forms[-1]["values"]


class Visitor:
    def __init__(self, user=None, language="en"):
        self.client = Client(headers={"Accept-Language": language})
        if user:
            self.client.force_login(user, "django.contrib.auth.backends.ModelBackend")

    def get(self, path, expect=200, **options):
        response = self.client.get(path, **options)
        assert response.status_code == expect, f"{path}: {response.status_code}"
        return response

    def open(self, path, expect=200):
        return Page(self.get(path, expect))

    def press(self, page, button, values=None, *, within="", expect=200):
        """`within` picks, of several such buttons, the first whose value starts with it."""
        form = page.form_with(button)
        pressed = next(one for one in form["buttons"][button] if one.get("value", "").startswith(within))
        sent = (
            form["values"] | (values or {}) | ({pressed["name"]: pressed.get("value", "")} if "name" in pressed else {})
        )
        response = self.client.post(
            form["action"], sent, follow=True, headers={"Referer": f"http://testserver{page.path}"}
        )
        assert response.status_code == expect, Page(response).text
        return Page(response)

    def finish(self, job_page):
        """Run the jobs, and go where the page's own polling would."""
        assert job_page.path.startswith(("/jobs/", "/batches/")), job_page.text
        run_queued_jobs()
        polled = self.get(job_page.path, headers={"HX-Request": "true"})
        return self.open(polled.headers.get("HX-Redirect", job_page.path))


def attached(name, content):
    stream = io.BytesIO(content)
    stream.name = name
    return stream
