# A car's main units, whose changes its passport records (11.9, commentary). The counts are those
# of a four-axle motor car. A depot need not register any of them.
kinds:
  car:
    components:
      bogie: {positions: [51, 52]}
      traction_motor: {positions: [61, 62, 63, 64]}
      compressor: {positions: [71]}
      coupler: {positions: [81, 82]}
      reservoir:
        positions: [91, 92, 93, 94]
        after_replacement:
          car.brake_trial: {source: {doc: ru-2002, clause: 18.45, standing: commentary}}
  bogie:
    label: {en: Bogie, ru: Тележка, uk: Візок}
    plural: {en: Bogies, ru: Тележки, uk: Візки}
    passport: &passport [type, built_on, opening_km]
  traction_motor:
    label: {en: Traction motor, ru: Тяговый двигатель, uk: Тяговий двигун}
    plural: {en: Traction motors, ru: Тяговые двигатели, uk: Тягові двигуни}
    passport: *passport
  compressor:
    label: {en: Compressor, ru: Мотор-компрессор, uk: Мотор-компресор}
    plural: {en: Compressors, ru: Мотор-компрессоры, uk: Мотор-компресори}
    passport: *passport
  coupler:
    label: {en: Coupler, ru: Автосцепка, uk: Автозчеп}
    plural: {en: Couplers, ru: Автосцепки, uk: Автозчепи}
    passport: *passport
  reservoir:
    label: {en: Air reservoir, ru: Воздушный резервуар, uk: Повітряний резервуар}
    plural: {en: Air reservoirs, ru: Воздушные резервуары, uk: Повітряні резервуари}
    passport: *passport

procedures:
  component.inspection:
    label: {en: Component inspection, ru: Осмотр узла, uk: Огляд вузла}
    kinds: [bogie, traction_motor, compressor, coupler, reservoir]
    book: readiness
    signers: [worker, depot_foreman]
    readings:
      passed:
        label: {en: The component is sound, ru: Узел исправен, uk: Вузол справний}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 14.3}
  component.overhaul:
    label: {en: Component overhaul, ru: Ремонт узла, uk: Ремонт вузла}
    kinds: [bogie, traction_motor, compressor, coupler]
    book: readiness
    signers: [worker, depot_foreman]
    includes: component.inspection
  reservoir.hydraulic_test:
    label: {en: Hydraulic test of a reservoir, ru: Гидравлическое испытание резервуара, uk: Гідравлічне випробування резервуара}
    kinds: [reservoir]
    book: readiness
    signers: [worker, depot_foreman]
    readings:
      passed:
        label: {en: It held the test pressure, ru: Резервуар выдержал испытание, uk: Резервуар витримав випробування}
        type: boolean
        required: true
    checks:
      passed:
        value: passed
        limits: [{equals: true}]
        source: {doc: ru-2002, clause: 14.6, standing: commentary}

periods:
  bogie_overhaul:
    label: {en: Bogie overhaul, ru: Ремонт тележки, uk: Ремонт візка}
    kinds: [bogie]
    procedures: [component.overhaul]
    unrecorded: nothing
    source: &operators {doc: ru-2002, clause: 14.1, standing: operator}
  traction_motor_overhaul:
    label: {en: Traction motor overhaul, ru: Ремонт тягового двигателя, uk: Ремонт тягового двигуна}
    kinds: [traction_motor]
    procedures: [component.overhaul]
    unrecorded: nothing
    source: *operators
  compressor_overhaul:
    label: {en: Compressor overhaul, ru: Ремонт мотор-компрессора, uk: Ремонт мотор-компресора}
    kinds: [compressor]
    procedures: [component.overhaul]
    unrecorded: nothing
    source: *operators
  coupler_overhaul:
    label: {en: Coupler overhaul, ru: Ремонт автосцепки, uk: Ремонт автозчепу}
    kinds: [coupler]
    procedures: [component.overhaul]
    unrecorded: nothing
    source: *operators
  # Reported only. The car's own period for its reservoirs is the one that blocks.
  reservoir_own_test:
    label: {en: Test of this reservoir, ru: Испытание резервуара, uk: Випробування резервуара}
    kinds: [reservoir]
    procedures: [reservoir.hydraulic_test]
    every: {months: 54}
    source: {doc: ru-2002, clause: 14.6, standing: commentary}
