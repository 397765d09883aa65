"use strict";

// htmx is silent when a request fails. Where the portal gives its reason in a sentence, that is shown.
const offline = document.getElementById("offline");
const noAnswer = offline.textContent;
for (const name of ["htmx:sendError", "htmx:responseError", "htmx:afterOnLoad"]) {
  document.addEventListener(name, (event) => {
    const xhr = event.detail.xhr;
    const givesReason = xhr.getResponseHeader("Content-Type")?.startsWith("text/plain");
    offline.textContent = givesReason ? xhr.responseText : noAnswer;
    offline.hidden = xhr.status >= 200 && xhr.status < 400;
  });
}

// While a form is being reshaped, its answer would overwrite whatever is typed.
document.addEventListener("beforeinput", (event) => {
  if (event.target.closest("#editor.htmx-request")) event.preventDefault();
});

function setUpUpload(form) {
  const zone = form.querySelector(".drop");
  const input = form.querySelector("input[type=file]");
  const progress = form.querySelector("progress");

  function listChosen() {
    const items = [...input.files].map((file) => Object.assign(document.createElement("li"), { textContent: file.name }));
    document.getElementById("chosen").replaceChildren(...items);
  }

  // Files add up, since a sheet and its zip are often dropped one by one.
  function add(dropped) {
    const all = new DataTransfer();
    const byName = new Map([...input.files, ...dropped].map((file) => [file.name, file]));
    for (const file of byName.values()) all.items.add(file);
    input.files = all.files;
    listChosen();
  }

  for (const name of ["dragover", "dragleave", "drop"]) {
    zone.addEventListener(name, (event) => {
      event.preventDefault();
      zone.classList.toggle("over", name === "dragover");
      if (name === "drop") add(event.dataTransfer.files);
    });
  }
  input.addEventListener("change", listChosen);
  form.addEventListener("htmx:xhr:progress", (event) => {
    progress.hidden = false;
    if (event.detail.total) progress.value = event.detail.loaded / event.detail.total;
  });
  form.addEventListener("htmx:afterRequest", () => (progress.hidden = true));
}

const upload = document.getElementById("upload");
if (upload) setUpUpload(upload);
