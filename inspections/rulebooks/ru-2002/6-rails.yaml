actions:
  rails:
    label: {en: Rails entered in the register, ru: Рельсы внесены в рельсовую книгу, uk: Рейки внесено до рейкової книги}
    book: register
    signers: [supervisor]
  rail_flaw:
    label: {en: Rail flaw, ru: Дефект рельса, uk: Дефект рейки}
    book: track
  rail_replacement:
    label: {en: Rail replaced, ru: Смена рельса, uk: Заміна рейки}
    book: track
    signers: [worker, countersigner]

rail_flaws:
  catalogue: 2499р (2024)
  kinds:
    "1": {en: on the running surface, ru: на поверхности катания, uk: на поверхні кочення}
    "2": {en: a crack across the head, ru: поперечная трещина в головке, uk: поперечна тріщина в головці}
    "3": {en: a crack along the head, ru: продольная трещина в головке, uk: поздовжня тріщина в головці}
    "4": {en: crushing or wear, ru: смятие или износ, uk: зминання або знос}
    "5": {en: in the web, ru: в шейке, uk: у шийці}
    "6": {en: in the foot, ru: в подошве, uk: у підошві}
    "7": {en: a break, ru: излом, uk: злам}
    "8": {en: a bend, ru: изгиб, uk: вигин}
    "9": {en: another flaw, ru: прочий дефект, uk: інший дефект}
  places:
    "1": {en: at a joint, ru: в стыке, uk: у стику}
    "2": {en: away from the joint, ru: вне стыка, uk: поза стиком}
    "3": &weld {en: at a weld, ru: в сварном стыке, uk: у зварному стику}
    "4": *weld
  methods:
    eye: {en: By eye, ru: Визуально, uk: Візуально}
    magnetic: {en: Magnetic, ru: Магнитный, uk: Магнітний}
    ultrasonic: {en: Ultrasonic, ru: Ультразвуковой, uk: Ультразвуковий}
  classes:
    defective:
      label: {en: Defective rail (ДР), ru: Дефектный рельс (ДР), uk: Дефектна рейка (ДР)}
      outcome: defect
      source: &catalogue {doc: rail-flaws, clause: "3.2, 7.1", standing: provisional}
    acute:
      label: {en: Acutely defective rail (ОДР), ru: Остродефектный рельс (ОДР), uk: Гостродефектна рейка (ГДР)}
      outcome: unfit
      always_for: ["7"]
      source: *catalogue

roughness:
  level:
    label: {en: Roughness of longitudinal level, ru: Неровность продольного профиля, uk: Нерівність поздовжнього профілю}
    source: &own {doc: local, standing: operator}
  alignment:
    label: {en: Roughness of alignment, ru: Неровность в плане, uk: Нерівність у плані}
    source: *own

procedures:
  track.surfacing:
    label: {en: Levelling and lining of the track, ru: Выправка пути, uk: Виправлення колії}
    kinds: [track]
    book: track
    signers: [worker, supervisor]
    located: true
    readings:
      passed:
        label: {en: The result is satisfactory, ru: Результат удовлетворительный, uk: Результат задовільний}
        type: boolean
    checks:
      passed: {value: passed, outcome: defect, limits: [{equals: true}], source: *own}
