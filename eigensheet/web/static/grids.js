// A matrix or a table is typed into cells, which write it into the form's own box as [a, b; c, d].
"use strict";

{
  const NUMBER = /^\s*[-+−]?[.,]?\d/;

  function rowsOf(grid) {
    const rows = [];
    for (const cell of grid.querySelectorAll("input")) (rows[cell.dataset.row] ??= []).push(cell);
    return rows;
  }

  function boxOf(grid) {
    return grid.parentElement.querySelector("[name]");
  }

  // An answer that came in another layout, as from a file, stays in its plain box.
  function showGrids() {
    for (const grid of document.querySelectorAll("[data-grid][hidden]")) {
      const [box, rows] = [boxOf(grid), rowsOf(grid)];
      const typed = box.value.replace(/^\[(.*)\]$/, "$1").split(";").map((row) => row.split(", "));
      const fits = typed.length === rows.length && rows.every((row, i) => row.length === typed[i].length);
      if (box.value && !fits) continue;
      rows.forEach((row, i) => row.forEach((cell, j) => (cell.value = (typed[i]?.[j] ?? "").trim().replace(/^\?$/, ""))));
      box.parentElement.classList.add("gridded");
      grid.hidden = false;
    }
    letWideThingsScroll();
  }

  function write(grid) {
    const [box, rows] = [boxOf(grid), rowsOf(grid).map((row) => row.map((cell) => cell.value.trim()))];
    const text = rows.map((row) => row.map((entry) => entry || grid.dataset.grid).join(", ")).join("; ");
    box.value = rows.flat().some(Boolean) ? `[${text}]` : "";
    box.dispatchEvent(new Event("input", { bubbles: true }));
  }

  function unmark(cell) {
    cell.closest("td")?.removeAttribute("class");
    cell.closest("td")?.querySelector("span")?.remove();
  }

  // A block from a spreadsheet fills from the cell that has the focus, less any headings round it.
  function paste(event) {
    const grid = event.target.closest?.("[data-grid]");
    const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
    if (!grid || event.target.readOnly || !/[\t\n]/.test(text)) return;
    event.preventDefault();
    const isTable = grid.matches(".cells");
    const cells = new Map([...grid.querySelectorAll("input")].map((each) => [`${each.dataset.row} ${each.dataset.column}`, each]));
    const [top, left] = [Number(event.target.dataset.row), Number(event.target.dataset.column)];
    const width = 1 + Math.max(...[...cells.values()].map((each) => Number(each.dataset.column))) - left;
    let rows = text.split(/\r\n?|\n/).map((row) => (text.includes("\t") ? row.split("\t") : row.trim().split(isTable ? /,? +/ : /, +/)));
    if (isTable) rows = rows.filter((row) => row.some((entry) => NUMBER.test(entry)) || !row.join("").trim());
    const hasNames = isTable && rows.every((row) => !NUMBER.test(row[0]) && row[0].trim());
    const isNumbered = isTable && !left && rows.every((row) => row.length === width + 1 && /^\d$/.test(row[0].trim()));
    if (hasNames || isNumbered) rows = rows.map((row) => row.slice(1));
    if (rows.some((row, i) => row.some((entry, j) => entry.trim() && !cells.has(`${top + i} ${left + j}`)))) {
      return tell(boxOf(grid).name, "Nothing was pasted, as that block does not fit the cells from here on.", true);
    }
    rows.forEach((row, i) => row.forEach((entry, j) => {
      const cell = cells.get(`${top + i} ${left + j}`);
      if (!cell) return;
      cell.value = entry.trim();
      unmark(cell);
    }));
    write(grid);
  }

  document.addEventListener("input", ({ target }) => {
    const grid = target.closest("[data-grid]");
    if (!grid) return;
    unmark(target);
    write(grid);
  });
  document.addEventListener("paste", paste);
  document.addEventListener("marked", showGrids);
  // After the other scripts, one of which may put unsaved text back into the boxes.
  document.addEventListener("DOMContentLoaded", showGrids);
}
