"""Reads one file: which of its tables are FMEAs, and why the rest is skipped."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import PurePosixPath

from ...model.build.statements import HazardList, Sheet, Statement
from ...model.entities import Cell
from ...model.errors import FmeaError
from ...model.graph import Source
from ...model.scales import RATINGS, parse_scale
from ...model.text import folded, listing
from .files.grids import Grid
from .files.opening import read_grids
from .hazards.entries import read_hazard_lists
from .hazards.tables import HazardColumns, hazard_tables
from .layout.cards import with_cards
from .layout.contents import Kind, cell_kind
from .layout.fields import EFFECTS, FIGURES, LEVELS
from .layout.labels import read_label
from .layout.legends import scale_in_label, scale_in_legends
from .layout.mapping import ColumnMap
from .layout.tables import Table, find_tables
from .layout.vocabulary import familiarity, meaning
from .options import ReadOptions, overlay
from .sheets import SheetReport, read_sheet
from .tabs import are_subsystems, takes_its_tab
from .tags import Tag, take_tags


@dataclass(frozen=True, slots=True)
class Progress:
    """A step of an import, and how many of its rows are done. `total` is 0 until it is known."""

    step: str
    done: int = 0
    total: int = 0


OnProgress = Callable[[Progress], None]


@dataclass(slots=True)
class File:
    """What one file holds.

    `found` has the columns and sheets, of those that the options name, that it has. `tags` has
    those of an export's lines, by their sheets and their numbers.
    """

    name: str
    sheet_names: list[str | None]
    sheets: list[Sheet] = field(default_factory=list)
    reports: list[SheetReport] = field(default_factory=list)
    found: set[str] = field(default_factory=set)
    hazard_lists: list[HazardList] = field(default_factory=list)
    tags: dict[tuple[str | None, int], Tag] = field(default_factory=dict)


# The weight of the label "Failure" as that of the mode's column. A bare "Mode" has less.
_NAMES_FAILURES = 0.8
_NO_FMEA = (
    'it stands beside hazards, and little shows it to be an FMEA. If it is, add --map "LABEL=mode"'
)


def read_file(
    content: bytes,
    name: str,
    given: ReadOptions,
    earlier: Mapping[str | None, ReadOptions],
    progress: OnProgress,
) -> File:
    """`earlier` has the options that each sheet was last read with. Raises `FmeaError`."""

    def options_for(sheet: str | None) -> ReadOptions:
        return overlay(earlier[sheet], given) if sheet in earlier else given

    progress(Progress(f"Opening {name}"))
    grids = with_cards(read_grids(content, name, options_for(None).encoding, familiarity), name)
    file = File(name, list(dict.fromkeys(grid.sheet for grid in grids)))
    asked = {folded(sheet): sheet for sheet in given.sheets}
    tables: list[Table] = []
    hazards: list[HazardColumns] = []
    skipped: dict[int, str] = {}
    for grid in grids:
        options = options_for(grid.sheet)
        mapping = ColumnMap(options.columns, options.saved_columns, options.rate_unit)
        if grid.sheet and folded(grid.sheet) in asked:
            file.found.add(asked[folded(grid.sheet)])
        elif grid.sheet and (asked or (grid.hidden and grid.sheet not in earlier)):
            skipped[id(grid)] = "--sheet does not name it" if asked else "it is hidden"
            continue
        file.tags |= {(grid.sheet, number): tag for number, tag in take_tags(grid).items()}
        hazards += (in_grid := list(hazard_tables(grid, name, mapping)))
        # The search for FMEAs must not see those lines.
        taken_out = {i for it in in_grid if not it.is_also_fmea for i in it.lines()}
        for hazard_table in in_grid:
            hazard_table.grid = replace(grid, rows=list(grid.rows))
        for index in taken_out:
            grid.rows[index] = []
        tables += find_tables(grid, name, mapping, options.header_row)
        file.found |= mapping.found

    taken = {id(it.grid): set[int]() for it in tables}
    for table in tables:
        taken[id(table.grid)].update(i for i in table.body if _is_wide(table.grid.rows[i]))
    legend = scale_in_legends((grid, taken.get(id(grid), set())) for grid in grids)
    summaries = {} if asked else _summaries(tables)
    if hazards and not asked:
        mapped = (options_for(table.grid.sheet) for table in tables)
        summaries |= {
            id(table): _NO_FMEA
            for table, options in zip(tables, mapped, strict=True)
            if _is_faint(table)
            and "mode" not in {**options.saved_columns, **options.columns}.values()
        }
    main = [table for table in tables if id(table) not in summaries and _has_modes(table)]
    for grid in grids:
        own = [table for table in tables if table.grid is grid]
        has_hazards = any(
            (it.grid.sheet, it.grid.offset) == (grid.sheet, grid.offset) for it in hazards
        )
        if not (own or has_hazards) and any(map(any, grid.rows)):
            why = skipped.get(id(grid), "it has no failure mode column")
            row = None if grid.sheet else grid.offset + 1
            file.reports.append(_skipped(name, grid.sheet, row, why))
        for table in own:
            why = summaries.get(id(table), "it has a header but no rows")
            if id(table) not in summaries:
                options = options_for(grid.sheet)
                item = _default_item(table, main, name)
                tell = partial(_tell, progress, f"Reading {name}")
                sheet, report = read_sheet(table, name, item, options, legend, tell)
                if any(
                    it.mode or len(it.path) > 1 or table.at("parent") for it in sheet.statements
                ):
                    _add(file, sheet, report, options, grid.sheet in earlier and options != given)
                    continue
            file.reports.append(_skipped(name, grid.sheet, table.source(name).row, why))
    _add_hazards(file, hazards, options_for)
    _mark_tabs(file, options_for)
    if not (file.sheets or file.hazard_lists) and not (
        asked and file.sheet_names != [None] and not file.found
    ):
        if given.header_row and not tables:
            raise FmeaError(
                f"{name}: row {given.header_row} has no failure mode column. Check --header-row, "
                'or name the column with --map "LABEL=mode".'
            )
        raise _nothing_to_read(name, [it for it in grids if id(it) not in skipped], tables)
    return file


def _add_hazards(
    file: File, tables: list[HazardColumns], options_for: Callable[[str | None], ReadOptions]
) -> None:
    for hazards, report in read_hazard_lists(tables, file.name):
        options = replace(options_for(report.sheet), sheets=())
        labels = [column.label for column in report.columns if column.field == "severity"]
        scale = (
            parse_scale(options.scale)
            if options.scale
            else scale_in_label(" ".join(labels), "severity")
        )
        table = replace(
            hazards.table,
            scales=(Cell("severity", str(scale)),) if scale and labels else (),
            read_options=None if options == ReadOptions() else options.to_json(),
        )
        file.hazard_lists.append(replace(hazards, table=table))
        file.reports.append(report)
        # A hazard analysis that rates causes is an FMEA too, whose rows lead to their own hazards.
        keys = {entry.position: entry.key for entry in reversed(hazards.entries) if entry.key}
        label = next((it.label for it in report.columns if it.field == "hazard_key"), "")
        file.sheets = [
            replace(sheet, statements=tuple(_citing(it, label, keys) for it in sheet.statements))
            if sheet.worksheet.sheet == report.sheet
            else sheet
            for sheet in file.sheets
        ]


def _citing(statement: Statement, label: str, keys: Mapping[int, str]) -> Statement:
    if (key := keys.get(statement.row.position)) is None:
        return statement
    row = replace(statement.row, key=None, references=(Cell(label, key),))
    return replace(statement, row=row)


def _mark_tabs(file: File, options_for: Callable[[str | None], ReadOptions]) -> None:
    """Mark the worksheets whose tabs are the parents of their items, and say so."""
    by_default = are_subsystems(file.sheets)
    for index, sheet in enumerate(file.sheets):
        tab = sheet.worksheet.sheet
        chosen = options_for(tab).tabs
        if tab and (chosen == "parents" or (not chosen and by_default and takes_its_tab(sheet))):
            file.sheets[index] = replace(
                sheet, worksheet=replace(sheet.worksheet, tab_is_parent=True)
            )
            note = (
                "The tab is taken as the parent of its items. "
                f'If "{tab}" is none, add --tabs pages.'
            )
            file.reports = [
                replace(it, notes=(*it.notes, note))
                if it.sheet == tab and it.rows and note not in it.notes and not chosen
                else it
                for it in file.reports
            ]


def _tell(progress: OnProgress, step: str, done: int, total: int) -> None:
    progress(Progress(step, done, total))


def _is_wide(row: list[str]) -> bool:
    return len(row) - row.count("") > 3


def _skipped(file: str, sheet: str | None, row: int | None, why: str) -> SheetReport:
    return SheetReport(file, sheet, row, 0, (), (), (f"Skipped: {why}.",))


def _add(file: File, sheet: Sheet, report: SheetReport, options: ReadOptions, reused: bool) -> None:
    # A label still finds its column after another has been put in before it. A letter does not.
    labels = {it.letter: it.label for it in report.columns}
    known = {folded(label) for label in labels.values()}
    columns = {
        name if folded(name) in known else labels.get(name, name): field
        for name, field in options.columns.items()
    }
    saved = replace(options, sheets=(), columns=columns)
    worksheet = replace(
        sheet.worksheet,
        table=1 + sum(it.worksheet.sheet == report.sheet for it in file.sheets),
        under=options.under,
        read_options=None if saved == ReadOptions() else saved.to_json(),
    )
    if reused:
        note = "The options of its last import still apply. To drop them, add --fresh."
        report = replace(report, notes=(note, *report.notes))
    file.sheets.append(Sheet(worksheet, sheet.statements))
    file.reports.append(report)


def _is_aside(table: Table) -> bool:
    said = meaning(table.grid.sheet or "")
    concepts = set(said.concepts) - {"analysis"}
    return (
        bool(concepts)
        and concepts <= {"aside", "legend"}
        and not said.unknown
        and not table.at("parent")
    )


def _texts(table: Table, fields: tuple[str, ...] = ("mode",)) -> set[str]:
    columns, rows = table.at(*fields), table.grid.rows
    cells = {cell for index in table.body for at in columns for cell in rows[index][at : at + 1]}
    return {folded(cell) for cell in cells if len(cell) > 12 or cell_kind(cell) is not Kind.EMPTY}


def _has_modes(table: Table) -> bool:
    return bool(_texts(replace(table, body=table.body[:20])) or _texts(table))


def _is_faint(table: Table) -> bool:
    """Tell whether little shows a table to be an FMEA, as with a HARA's list of operating modes."""
    labels = (read_label(table.columns[index].label) for index in table.at("mode"))
    names_failures = any(label.fields.get("mode", 0) >= _NAMES_FAILURES for label in labels)
    return not names_failures and len(table.at("cause", *EFFECTS, *RATINGS)) < 2


def _summaries(tables: list[Table]) -> dict[int, str]:
    """Find the tables that only refer to the file's real FMEA: rankings, action lists and such."""
    if len(tables) < 2:
        return {}

    def substance(table: Table) -> int:
        return len(table.at("cause", *EFFECTS, *FIGURES))

    modes = {id(table): _texts(table) for table in tables}
    found = {}
    for table in tables:
        fuller = [it for it in tables if substance(it) > substance(table) and modes[id(it)]]
        repeated = modes[id(table)] & set().union(*(modes[id(it)] for it in fuller))
        items = _texts(table, LEVELS)
        if items and not any(items & _texts(it, LEVELS) for it in fuller):
            repeated = set()
        is_bare = not table.at("cause", *EFFECTS)
        explained = any(it.at("cause", *EFFECTS) for it in fuller)
        if _is_aside(table) and any(modes[id(it)] and not _is_aside(it) for it in tables):
            why = "its name says that it holds examples or lists"
        elif not fuller or not modes[id(table)] or table.at("parent"):
            continue
        elif len(repeated) >= 0.7 * len(modes[id(table)]):
            why = "it repeats failure modes that another table gives more fully"
        elif is_bare and (explained or not table.header.is_sure):
            why = "it has no causes or effects, and another table has"
        elif not table.header.is_sure and any(
            it.header.is_sure and substance(it) > substance(table) + 2 for it in fuller
        ):
            why = "it is much less like an FMEA than another table"
        else:
            continue
        cure = ". To read it, name it with --sheet" if table.grid.sheet else ""
        found[id(table)] = why + cure
    return found


def _default_item(table: Table, tables: list[Table], file: str) -> str:
    """Return the item of rows that name none: the title block's, or what tells the table apart."""
    grid = table.grid
    if table.title.item:
        return table.title.item
    if sum(it.grid is grid for it in tables) > 1 and table.title.lines:
        return table.title.lines[-1]
    own = (grid.sheet or grid.heading) if len({id(it.grid) for it in tables}) > 1 else None
    return own or PurePosixPath(file).stem


def _likeness_to_labels(cells: list[str]) -> int:
    labels = [read_label(cell) for cell in cells if cell_kind(cell) is Kind.TEXT or cell.isalpha()]
    return sum(1 + label.is_familiar * bool(label.fields) for label in labels)


def _nothing_to_read(file: str, grids: list[Grid], tables: list[Table]) -> FmeaError:
    if tables:
        source = tables[0].source(file)
        return FmeaError(f"{source}: there are no rows under this header. Add the failures.")
    rows = [
        (_likeness_to_labels(cells), -index, place, cells)
        for place, grid in enumerate(grids)
        for index, row in enumerate(grid.rows[: 60 if grid.rule is None else grid.rule])
        if (cells := [cell for cell in row if cell])
    ]
    if not rows:
        return FmeaError(
            f"{file} is empty, or has no table, or its sheets are hidden. Give a filled "
            "worksheet, or name a hidden sheet with --sheet."
        )
    _, index, place, cells = max(rows)
    labels = [" ".join(cell.split()) for cell in cells]
    likeliest = max(labels, key=lambda label: read_label(label).fields.get("mode", 0))
    label = likeliest if "mode" in read_label(likeliest).fields else "LABEL"
    return FmeaError(
        f"{Source(file, grids[place].sheet, grids[place].number(-index))}: there is no failure "
        f"mode column among {listing((it[:60] for it in labels), most=20)}. Name the column that "
        f'holds the failure modes, with --map "{label}=mode".'
    )
