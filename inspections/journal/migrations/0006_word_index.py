from django.db import migrations

import inspections.database.word_index


class Migration(migrations.Migration):
    dependencies = [
        ("journal", "0005_unjudged_readings"),
    ]

    operations = [
        migrations.AddIndex(
            model_name="entry",
            index=inspections.database.word_index.WordIndex(
                fields=["remark", "place"],
                name="entry_words",
                words="array_append(array_remove(string_to_array(regexp_replace(translate(TEXT, 'авеёйкмнорстухіїABCDEFGHIJKLMNOPQRSTUVWXYZАБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯҐЄІЇ''’‘ʼ`\xad́̆̈', 'abeeиkmhopctyxiiabcdefghijklmnopqrstuvwxyzaбbгдeeжзииkлmhoпpctyфxцчшщъыьэюяґєii') COLLATE \"C\", '0*([0-9]{1,30})|([abcdefghijklmnopqrstuvwxyzбгджзилпфцчшщъыьэюяєґ]{1,30})|.', E'\\\\1\\\\2 ', 'g'), ' '), ''), '#' || (asset_id / 256)::text)",
            ),
        ),
    ]
