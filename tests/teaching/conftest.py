from tests.book.conftest import epibook as epibook
