COUNT_WHAT_IS_AMISS = """
waiting = [model.objects.filter(awaits_signature=True).count() for model in
           (Instrument, Person, Appointment, Certificate)]
flags = [flag for flags in Entry.objects.values_list("flags", flat=True) for flag in flags]
print(sum(waiting), flags.count("uncalibrated"))
"""


def test_its_people_and_instruments_are_all_confirmed(demo):
    assert demo.run("shell", "-v0", "-c", COUNT_WHAT_IS_AMISS).stdout.split() == ["0", "0"]
