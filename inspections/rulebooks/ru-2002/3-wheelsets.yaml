facts:
  vehicle:
    label: {en: Vehicle, ru: Подвижная единица, uk: Рухома одиниця}
    type: choice
    inherited: true
    choices:
      car: {en: car, ru: вагон, uk: вагон}
      car_type_d: {en: type Д car, ru: вагон типа Д, uk: вагон типу Д}
      motor_locomotive: {en: motor locomotive, ru: мотовоз, uk: мотовоз}
  trip_valve:
    label: {en: Axle carries the trip valve, ru: Ось со срывным клапаном, uk: Вісь зі зривним клапаном}
    type: boolean
  back_to_back_mm:
    label: {en: Back-to-back distance, ru: Расстояние между внутренними гранями, uk: Відстань між внутрішніми гранями}
    unit: mm
    looser: lower

kinds:
  wheelset:
    label: {en: Wheelset, ru: Колёсная пара, uk: Колісна пара}
    plural: {en: Wheelsets, ru: Колёсные пары, uk: Колісні пари}
    passport: [type, built_on, opening_km, vehicle, back_to_back_mm]

procedures:
  wheelset.measurement:
    label: {en: Wheelset measurement, ru: Обмер колёсной пары, uk: Обмір колісної пари}
    kinds: [wheelset]
    book: wheelsets
    signers: [wheel_inspector, wheel_supervisor]
    act: {en: Wheelset measurement act, ru: Акт обмера колёсных пар, uk: Акт обміру колісних пар}
    instrument: wheel_gauge
    readings:
      flange_thickness_{side}_mm:
        label: {en: Flange thickness, ru: Толщина гребня, uk: Товщина гребеня}
        hint: {en: 18 mm below the tip, ru: В 18 мм от вершины, uk: За 18 мм від вершини}
        unit: mm
        likely: [15, 45]
        required: true
        usual_step: 2 # this and the other steps are working defaults, not a regulation's figures
      tread_wear_{side}_mm:
        label: {en: Tread wear, ru: Прокат, uk: Прокат}
        unit: mm
        likely: [0, 12]
        required: true
        usual_step: 1.5
      uneven_wear_{side}_mm:
        label: {en: Uneven wear, ru: Неравномерный прокат, uk: Нерівномірний прокат}
        unit: mm
      flat_depth_{side}_mm:
        label: {en: Flat depth, ru: Глубина ползуна, uk: Глибина повзуна}
        unit: mm
      flange_undercut_{side}_mm:
        label: {en: Flange undercut height, ru: Высота подреза гребня, uk: Висота підрізу гребеня}
        unit: mm
      shelling_area_{side}_mm2:
        label: {en: Shelling area, ru: Площадь выкрашивания, uk: Площа викришування}
        unit: mm2
      shelling_depth_{side}_mm:
        label: {en: Shelling depth, ru: Глубина выкрашивания, uk: Глибина викришування}
        unit: mm
      shelling_spacing_{side}_mm:
        label: {en: Distance between shelled spots, ru: Расстояние между выкрашиваниями, uk: Відстань між викришуваннями}
        unit: mm
      diameter_{side}_mm:
        label: {en: Wheel diameter, ru: Диаметр колеса, uk: Діаметр колеса}
        unit: mm
        likely: [400, 1300]
        usual_step: 10
      flange_height_{side}_mm:
        label: {en: Flange height, ru: Высота гребня, uk: Висота гребеня}
        unit: mm
      back_to_back_mm:
        label: {en: "Back-to-back, unloaded", ru: Между внутренними гранями без нагрузки, uk: Між внутрішніми гранями без навантаження}
        unit: mm
        likely: [1400, 1480]
      back_to_back_loaded_mm:
        label: {en: "Back-to-back, loaded", ru: Между внутренними гранями под нагрузкой, uk: Між внутрішніми гранями під навантаженням}
        hint: {en: At the lowest point, ru: В нижней точке, uk: У нижній точці}
        unit: mm
        likely: [1400, 1480]
      tyre_mark_shift_mm:
        label: {en: Shift of the tyre’s marks, ru: Сдвиг контрольных меток бандажа, uk: Зсув контрольних міток бандажа}
        hint: {en: Only with the tyre and its ring tight. A certified examiner notes it in the passport., ru: Только если бандаж и кольцо не ослаблены. Запись в паспорт делает работник с правом полного освидетельствования., uk: Лише якщо бандаж і кільце не ослаблені. Запис до паспорта робить працівник із правом повного опосвідчення.}
        unit: mm
    checks:
      flange_thickness:
        value: flange_thickness_{side}_mm
        limits: [{min: 25, max: 33}]
        source: {doc: ru-2002, clause: 12.3}
      tread_wear:
        value: tread_wear_{side}_mm
        limits:
          - {when: passport.vehicle == 'car_type_d', max: 5}
          - {max: 3}
        source: {doc: ru-2002, clause: 12.3}
      tread_wear_difference:
        label: {en: Difference in tread wear, ru: Разница проката, uk: Різниця прокату}
        value: abs(tread_wear_left_mm - tread_wear_right_mm)
        limits: [{max: 2}]
        source: {doc: ru-2002, clause: 12.3}
      uneven_wear:
        value: uneven_wear_{side}_mm
        limits:
          - {when: passport.trip_valve, max: 0.5}
          - {max: 0.7}
        source: {doc: ru-2002, clause: 12.3}
      flat_depth:
        value: flat_depth_{side}_mm
        limits:
          - {when: passport.vehicle == 'motor_locomotive', max: 0.5}
          - {max: 0.3}
        source: {doc: ru-2002, clause: 12.3}
      flange_undercut:
        value: flange_undercut_{side}_mm
        limits: [{max: 18}]
        source: {doc: ru-2002, clause: 12.3}
      shelling_area:
        value: shelling_area_{side}_mm2
        limits: [{max: 200}]
        source: {doc: ru-2002, clause: 12.3}
      shelling_depth:
        value: shelling_depth_{side}_mm
        limits: [{max: 1}]
        source: {doc: ru-2002, clause: 12.3}
      shelling_spacing:
        value: shelling_spacing_{side}_mm
        limits: [{min: 100}]
        source: {doc: ru-2002, clause: 12.3, standing: commentary}
      back_to_back:
        value: back_to_back_mm
        limits: [{min: 1437, max: 1443}]
        source: {doc: ru-2002, clause: 12.2}
      back_to_back_loaded:
        value: back_to_back_loaded_mm
        limits: [{min: passport.back_to_back_mm - 2}]
        source: {doc: ru-2002, clause: 12.2}
      tyre_mark_shift:
        value: tyre_mark_shift_mm
        limits: [{max: 200}]
        source: {doc: ru-2002, clause: 12.3, standing: commentary}
      diameter:
        value: diameter_{side}_mm
        source: {doc: local, standing: operator}
      flange_height:
        value: flange_height_{side}_mm
        source: {doc: local, standing: operator}
    faults:
      axle_crack:
        label: {en: Crack in the axle, ru: Трещина оси, uk: Тріщина осі}
        source: {doc: ru-2002, clause: 12.3}
      axle_arc_burn:
        label: {en: Arc burn on the axle, ru: Электроподжог оси, uk: Електропідпал осі}
        source: {doc: ru-2002, clause: 12.3}
      sharp_flange:
        label: {en: Sharp flange, ru: Остроконечный накат гребня, uk: Гострокінцевий накат гребеня}
        source: {doc: ru-2002, clause: 12.3}
      crack_or_lamination:
        label: {en: Crack or lamination, ru: Трещина или расслоение, uk: Тріщина або розшарування}
        source: {doc: ru-2002, clause: 12.3}
      tyre_chip_or_cavity:
        label: {en: Chip or cavity in the tyre, ru: Откол или раковина бандажа, uk: Відкол або раковина бандажа}
        source: {doc: ru-2002, clause: 12.3}
      tread_crack_network:
        label: {en: "Network of cracks on the tread, beyond the set norms", ru: Сетка трещин на поверхности катания сверх установленных норм, uk: Сітка тріщин на поверхні кочення понад установлені норми}
        source: {doc: ru-2002, clause: 12.3}
      loose_tyre:
        label: {en: Loose tyre, ru: Ослабление бандажа, uk: Ослаблення бандажа}
        source: {doc: ru-2002, clause: 12.3}
      loose_retaining_ring:
        label: {en: Loose retaining ring, ru: Ослабление бандажного кольца, uk: Ослаблення бандажного кільця}
        source: {doc: ru-2002, clause: 12.3}
      hub_shift:
        label: {en: Hub has shifted, ru: Сдвиг ступицы, uk: Зсув маточини}
        source: {doc: ru-2002, clause: 12.3}
      gear_shift:
        label: {en: Gear wheel has shifted, ru: Сдвиг зубчатого колеса, uk: Зсув зубчастого колеса}
        source: {doc: ru-2002, clause: 12.3}
    followed_by:
      wheelset.tyre_note: &shifted
        when: given(tyre_mark_shift_mm) and tyre_mark_shift_mm > 0
        source: {doc: ru-2002, clause: 12.3, standing: commentary}

  wheelset.tyre_note:
    label: {en: Passport note on a shifted tyre, ru: Запись в паспорте о провороте бандажа, uk: Запис у паспорті про проворот бандажа}
    kinds: [wheelset]
    book: wheelsets
    signers: [wheelset_examiner]
    readings:
      passed:
        label: {en: "The tyre and its ring are tight, and the marks are made anew", ru: "Бандаж и кольцо не ослаблены, риски нанесены заново", uk: "Бандаж і кільце не ослаблені, риски нанесено заново"}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 12.3, standing: commentary}

  wheelset.ordinary_examination:
    label: {en: Ordinary wheelset examination, ru: Обыкновенное освидетельствование колёсной пары, uk: Звичайне опосвідчення колісної пари}
    kinds: [wheelset]
    book: wheelsets
    signers: [wheelset_examiner]
    act: {en: Wheelset examination act, ru: Акт освидетельствования колёсной пары, uk: Акт опосвідчення колісної пари}
    includes: wheelset.measurement
    faults_required: true
    instrument: wheel_gauge

  wheelset.full_examination:
    label: {en: Full wheelset examination, ru: Полное освидетельствование колёсной пары, uk: Повне опосвідчення колісної пари}
    kinds: [wheelset]
    book: wheelsets
    signers: [wheelset_examiner]
    act: {en: Full wheelset examination act, ru: Акт полного освидетельствования колёсной пары, uk: Акт повного опосвідчення колісної пари}
    includes: wheelset.measurement
    faults_required: true
    instrument: wheel_gauge

  wheelset.turning:
    label: {en: Wheel turning ТО-4, ru: Обточка колёсной пары ТО-4, uk: Обточування колісної пари ТО-4}
    kinds: [wheelset]
    book: wheelsets
    signers: [wheel_inspector, wheel_supervisor]
    act: {en: Wheel turning act, ru: Акт обточки колёсных пар, uk: Акт обточування колісних пар}
    includes: wheelset.measurement
    instrument: wheel_gauge
    restores: true
    blocks_until_signed: true
    readings:
      lathe:
        label: {en: Lathe, ru: Станок, uk: Верстат}
        hint: {en: Enter the readings taken after turning, ru: Вносятся размеры после обточки, uk: Вносяться розміри після обточування}
        type: choice
        required: true
        choices:
          kzh_20: КЖ-20
          a_41: А-41
          rafamet: {en: Rafamet, ru: Рафамет, uk: Рафамет}
          other: {en: another, ru: другой, uk: інший}
    followed_by:
      wheelset.axle_box_check: &after_kzh_20
        when: lathe == 'kzh_20'
        source: {doc: ru-2002, clause: 12.4, standing: commentary}
      wheelset.axle_ultrasound: *after_kzh_20
      wheelset.tyre_note: *shifted

  wheelset.axle_box_check:
    label: {en: Axle box check, ru: Малая ревизия букс, uk: Мала ревізія букс}
    kinds: [wheelset]
    book: wheelsets
    signers: [axle_tester]
    readings:
      passed:
        label: {en: Both axle boxes are sound, ru: Обе буксы исправны, uk: Обидві букси справні}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 12.4, standing: commentary}

  wheelset.axle_ultrasound:
    label: {en: Ultrasonic test of the axle, ru: Ультразвуковой контроль оси, uk: Ультразвуковий контроль осі}
    kinds: [wheelset]
    book: wheelsets
    signers: [axle_tester]
    readings:
      passed:
        label: {en: The axle has no flaw, ru: Дефектов оси нет, uk: Дефектів осі немає}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 12.4, standing: commentary}

periods:
  wheelset_measurement:
    label: {en: Wheelset measurement, ru: Обмер колёсной пары, uk: Обмір колісної пари}
    kinds: [wheelset]
    procedures: [wheelset.measurement, wheelset.turning]
    every: {km: 30000, window_km: 5000}
    blocks: true
    note: {en: With a full turn of the wheel., ru: С полным оборотом колеса., uk: З повним обертом колеса.}
    source: {doc: ru-2002, clause: 12.4, standing: commentary}
  wheelset_ordinary_examination:
    label: {en: Ordinary wheelset examination, ru: Обыкновенное освидетельствование колёсной пары, uk: Звичайне опосвідчення колісної пари}
    kinds: [wheelset]
    procedures: [wheelset.ordinary_examination, wheelset.full_examination]
    blocks: true
    source: {doc: ru-2002, clause: 12.1, standing: operator}
  wheelset_full_examination:
    label: {en: Full wheelset examination, ru: Полное освидетельствование колёсной пары, uk: Повне опосвідчення колісної пари}
    kinds: [wheelset]
    procedures: [wheelset.full_examination]
    blocks: true
    source: {doc: ru-2002, clause: 12.1, standing: operator}
