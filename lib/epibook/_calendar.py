"""Names of months and weekdays, without accents, in the languages that exports often use."""


def _numbered(names: str, start: int) -> dict[str, int]:
    lines = enumerate(names.strip().splitlines(), start)
    return {name: number for number, line in lines for name in line.split()}


MONTHS = _numbered(
    """
    jan january janv janvier ene enero janeiro januar januari gen gennaio
    feb february fev fevr fevrier febrero fevereiro februar februari febbraio
    mar march mars marzo marco marz mrz mrt maart
    apr april avr avril abr abril aprile
    may mai mayo maio mag maggio mei
    jun june juin junio junho juni giu giugno
    jul july juil juillet julio julho juli lug luglio
    aug august aout ago agosto augustus
    sep sept september septembre septiembre set setembro settembre
    oct october octobre octubre out outubro okt oktober ott ottobre
    nov november novembre noviembre novembro
    dec december decembre dic diciembre dicembre dez dezembro dezember
    """,
    start=1,
)

WEEKDAYS = _numbered(
    """
    mon monday lundi lunes montag lunedi
    tue tues tuesday mardi martes dienstag martedi
    wed wednesday mercredi miercoles mittwoch mercoledi
    thu thur thurs thursday jeudi jueves donnerstag giovedi
    fri friday vendredi viernes freitag venerdi
    sat saturday samedi sabado samstag sabato
    sun sunday dimanche domingo sonntag domenica
    """,
    start=0,
)
