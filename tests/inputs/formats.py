"""Writing a table in each format, for the tests and the benchmarks."""

import warnings

import pandas as pd


def _xls(frame, path):
    import xlwt

    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="dd/mm/yyyy")
    sheet = book.add_sheet("Data")
    for row, values in enumerate([list(frame), *frame.astype(object).to_numpy().tolist()]):
        for column, value in enumerate(values):
            if not pd.isna(value):
                sheet.write(row, column, value, *[dated] * isinstance(value, pd.Timestamp))
    book.save(path)


def _sav(frame, path):
    import pyreadstat

    labels = {c: dict(enumerate(frame[c].cat.categories)) for c in frame.select_dtypes("category")}
    coded = frame.assign(**{column: frame[column].cat.codes for column in labels})
    pyreadstat.write_sav(coded, str(path), variable_value_labels=labels)


def _r(frame, path):
    import rdata

    # The library cannot write dates, which are days with a class: write a factor, and change it.
    dates, kind = list(frame.select_dtypes("datetime")), path.suffix[1:]
    plain = frame.assign(**dict.fromkeys(dates, pd.Categorical(["x"] * len(frame))))
    plain = plain.astype(dict.fromkeys(plain.select_dtypes("str"), "string[python]"))
    saved = {"table": plain} if kind == "rda" else plain
    data = rdata.conversion.convert_python_to_r_data(saved, file_type=kind)
    table = data.object.value[0] if kind == "rda" else data.object
    for name in dates:
        column = table.value[list(frame).index(name)]
        column.value = (frame[name] - pd.Timestamp(0)).dt.days.to_numpy("int32")
        column.attributes.value[1].value[0].value[0].value = b"Date"
    rdata.unparser.unparse_file(path, data, file_type=kind)


WRITERS = {
    "xlsx": lambda frame, path: frame.to_excel(path, index=False),
    "ods": lambda frame, path: frame.to_excel(path, index=False, engine="odf"),
    "xls": _xls,
    "parquet": lambda frame, path: frame.to_parquet(path),
    "dta": lambda frame, path: frame.to_stata(path, write_index=False, version=118),
    "sav": _sav,
    "rds": _r,
    "rda": _r,
}


def write(frame, path):
    """Save a frame in the format that the path's ending names."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        WRITERS[path.suffix[1:]](frame, path)
    return path
