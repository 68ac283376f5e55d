import pytest

from equipment.common.errors import InputError
from equipment.common.text import decode

PHRASES = [
    ("cp1252", "Öl läuft aus, Dichtung gewechselt"),
    ("cp1252", "Fuite à la pompe, 80°C, pièce usée – 12 €"),
    ("cp1252", "pump’s “O” ring ±5 µm"),
    ("cp1252", "Substituição da válvula"),
    ("cp1252", "£"),
    ("cp1252", "Utslitt kjølevifte på motor"),
    ("cp1250", "Wymiana łożyska, uszkodzony wał"),
    ("cp1250", "Výměna těsnění čerpadla, poškozená hřídel"),
    ("cp1254", "Yağ sızıntısı, conta değişti"),
    ("cp850", "Öl läuft aus, Lüfter prüfen"),
    ("mac_roman", "Öl läuft aus, Lüfter prüfen"),
    ("cp1251", "Течь масла, замена уплотнения"),
    ("koi8_r", "Течь масла, замена уплотнения"),
    ("cp866", "Течь масла, замена уплотнения"),
    ("cp1253", "Διαρροή λαδιού στην αντλία"),
    ("cp1255", "דליפת שמן מהמשאבה הראשית, יש להחליף את האטם ולבדוק את הלחץ במערכת לפני הפעלת המנוע"),
    ("cp1256", "تسرب الزيت من المضخة"),
    ("cp874", "น้ำมันรั่วที่ปั๊ม เปลี่ยนซีล"),
    ("cp932", "ポンプから油漏れ、シールを交換"),
    ("gb18030", "液压泵漏油，更换密封圈"),
    ("cp950", "液壓泵漏油，更換密封圈"),
    ("cp949", "펌프 오일 누유, 씰 교체"),
]


@pytest.mark.parametrize(("encoding", "phrase"), PHRASES)
def test_a_code_page_is_recognised_from_one_line_and_marked_as_a_guess(encoding, phrase):
    text = "Date,Text\n" + "2024-03-15,Leak\n" * 200 + f"2024-03-16,{phrase}\n"
    decoded = decode(text.encode(encoding))
    assert (decoded.text[-len(phrase) - 1 : -1], decoded.guessed) == (phrase, True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be"])
def test_unicode_is_no_guess(encoding):
    decoded = decode("Date,Öl 油\n".encode(encoding))
    assert (decoded.text, decoded.guessed) == ("Date,Öl 油\n", False)


def test_a_stray_windows_byte_does_not_spoil_the_rest():
    assert decode("Lüfter prüfen, ".encode() + "Öl".encode("cp1252")).text == "Lüfter prüfen, Öl"


def test_a_stated_encoding_is_used_and_a_wrong_one_refused_with_its_line():
    assert decode(b"\xb3", "cp1250").text == "ł"
    with pytest.raises(InputError, match="line 2"):
        decode(b"a\n\xb3", "utf-8")
    with pytest.raises(InputError, match="no text encoding called"):
        decode(b"a", "klingon")
