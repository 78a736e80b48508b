from django.db import migrations

import inspections.database.word_index


class Migration(migrations.Migration):
    dependencies = [
        ("work_orders", "0001_initial"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="workorder",
            index=inspections.database.word_index.WordIndex(
                fields=["note", "place"],
                name="order_words",
                words="array_remove(string_to_array(regexp_replace(translate(TEXT, 'авеёйкмнорстухіїABCDEFGHIJKLMNOPQRSTUVWXYZАБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯҐЄІЇ''’‘ʼ`\xad́̆̈', 'abeeиkmhopctyxiiabcdefghijklmnopqrstuvwxyzaбbгдeeжзииkлmhoпpctyфxцчшщъыьэюяґєii') COLLATE \"C\", '0*([0-9]{1,30})|([abcdefghijklmnopqrstuvwxyzбгджзилпфцчшщъыьэюяєґ]{1,30})|.', E'\\\\1\\\\2 ', 'g'), ' '), '')",
            ),
        ),
    ]
