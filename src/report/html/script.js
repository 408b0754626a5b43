// Adds sorting and a button that copies the conclusion. The page is complete without it.
"use strict";

function addButton(parent, label, onClick) {
  const button = document.createElement("button");
  button.type = "button";
  button.textContent = label;
  button.addEventListener("click", onClick);
  parent.append(button);
  return button;
}

// Numbers begin with the largest, and text with the first. A cell without a value goes last.
function sortBy(heading) {
  const table = heading.closest("table");
  const isText = heading.classList.contains("text") && !heading.classList.contains("ranked");
  const was = heading.getAttribute("aria-sort");
  const ascends = was ? was === "descending" : isText;
  const collator = new Intl.Collator("en", {numeric: true});
  const keyOf = row => {
    const cell = row.cells[heading.cellIndex];
    return isText ? cell.textContent : cell.dataset.value;
  };
  const rows = [...table.tBodies[0].rows].sort((first, second) => {
    const [a, b] = [keyOf(first), keyOf(second)];
    if (a === undefined || b === undefined)
      return (a === undefined) - (b === undefined);
    return (ascends ? 1 : -1) * (isText ? collator.compare(a, b) : a - b);
  });
  table.tBodies[0].append(...rows);
  for (const other of heading.parentNode.cells)
    other.removeAttribute("aria-sort");
  heading.setAttribute("aria-sort", ascends ? "ascending" : "descending");
}

for (const heading of document.querySelectorAll("thead th")) {
  const label = heading.textContent;
  heading.textContent = "";
  addButton(heading, label, () => sortBy(heading));
}

// Where the browser refuses the clipboard, the selection is left for the keyboard.
addButton(document.querySelector("#conclusion h2"), "Copy", ({target}) => {
  const ticket = document.getElementById("ticket");
  getSelection().selectAllChildren(ticket);
  navigator.clipboard?.writeText(ticket.innerText).then(() => target.textContent = "Copied", () => {});
}).id = "copy";
