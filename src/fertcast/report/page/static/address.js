// The selection, as the page's address keeps it: index.html?population=Kenya&population=Niger&model=freeze.
// A selection maps each key to a list of texts. On a page of several datasets, a key starts with the dataset's name.

const SELECTION_KEYS = ["population", "model", "also", "hide", "years", "year", "level", "relative", "scope"];

function readSelection(prefix) {
  const query = new URLSearchParams(location.search);
  return Object.fromEntries(SELECTION_KEYS.map((key) => [key, query.getAll(prefix + key)]));
}

function writeSelection(prefix, selection) {
  const address = new URL(location.href);
  for (const key of SELECTION_KEYS) {
    address.searchParams.delete(prefix + key);
    for (const value of selection[key]) address.searchParams.append(prefix + key, value);
  }
  // A page inside another, as in Snakemake's report, has no address that it may change.
  if (["file:", "http:", "https:"].includes(address.protocol)) history.replaceState(null, "", address);
}
