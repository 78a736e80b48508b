settings:
  day_shift_from: "08:00"
  night_shift_from: "20:00"

roles:
  plan_author:
    label: {en: Author of the plan, ru: Составитель плана, uk: Укладач плану}
    meaning: performed
    right: supervise
  plan_approver:
    label: {en: "Head of the depot, district or service", ru: "Начальник электродепо, дистанции или службы", uk: "Начальник електродепо, дистанції або служби"}
    meaning: approved
    posts: [depot_head, district_head, service_head, metro_head]

actions:
  month_plan:
    label: {en: Plan of the month, ru: План на месяц, uk: План на місяць}
    book: register
    signers: [plan_author, plan_approver]
  plan_change:
    label: {en: Change to the plan, ru: Изменение плана, uk: Зміна плану}
    book: register
    signers: [plan_author, plan_approver]
  job_card:
    label: {en: Job card, ru: Технологическая карта, uk: Технологічна карта}
    book: register
  document:
    label: {en: Manual or drawing, ru: Руководство или чертёж, uk: Настанова або креслення}
    book: register

# The six groups of work in a ТО. The regulations do not divide them among ТО-1, ТО-2 and ТО-3,
# and name no trades: a depot's own cards do.
procedures:
  maintenance.to1:
    operations: &groups
      inspect:
        label: {en: "Inspect, fasten and adjust", ru: "Осмотр, крепление и регулировка", uk: "Огляд, кріплення й регулювання"}
        trade: &fitter {en: Fitter, ru: Слесарь, uk: Слюсар}
        source: &groups_source {doc: ru-2002, clause: 14.3, standing: commentary}
      wash:
        label: {en: Wash, ru: Мойка, uk: Миття}
        trade: {en: Washer, ru: Мойщик, uk: Мийник}
        source: *groups_source
      blow_out:
        label: {en: Blow out the electrical gear, ru: Продувка электрооборудования, uk: Продування електрообладнання}
        trade: {en: Electrical fitter, ru: Слесарь-электрик, uk: Слюсар-електрик}
        source: *groups_source
      service:
        label: {en: "Service wheelsets, motors, compressors, and electrical and air equipment", ru: "Обслуживание колёсных пар, двигателей, компрессоров, электро- и пневмооборудования", uk: "Обслуговування колісних пар, двигунів, компресорів, електро- і пневмообладнання"}
        trade: *fitter
        source: *groups_source
      test:
        label: {en: "Test brakes, couplers, speedometers and safety devices", ru: "Проверка тормозов, автосцепок, скоростемеров и приборов безопасности", uk: "Перевірка гальм, автозчепів, швидкостемірів і приладів безпеки"}
        trade: *fitter
        source: *groups_source
      service_ars:
        label: {en: Service АРС, ru: Обслуживание АРС, uk: Обслуговування АРШ}
        trade: {en: АЛС-АРС technician, ru: Электромеханик АЛС-АРС, uk: Електромеханік АЛС-АРШ}
        only_with: als_fitted
        source: *groups_source
  maintenance.to2: {operations: *groups}
  maintenance.to3: {operations: *groups}

# The product's own lists for the record of a repair. No regulation gives them.
systems:
  wheelsets:
    label: {en: Wheelsets and axle boxes, ru: Колёсные пары и буксы, uk: Колісні пари та букси}
    of_kinds: [wheelset]
    faults: [wheelset_seized, axle_box_heat, wheelset]
  bogies:
    label: {en: Bogies and underframe, ru: Тележки и подвагонное оборудование, uk: Візки та підвагонне обладнання}
    of_kinds: [bogie]
    faults: [bogie_crack, underfloor_crack, gearbox_clearance, frame_crack]
  brakes:
    label: {en: Brakes, ru: Тормоза, uk: Гальма}
    faults: [air_brake, electric_brake, parking_brake, braking_distance, brakes]
  traction:
    label: {en: Traction, ru: Тяговое оборудование, uk: Тягове обладнання}
    of_kinds: [traction_motor]
    faults: [traction_motors_severity, collector_shoes_severity, traction, engine, transmission]
  air:
    label: {en: Compressed air, ru: Пневматика, uk: Пневматика}
    of_kinds: [compressor, reservoir]
    faults: [compressor_severity, compressor]
  couplers:
    label: {en: Couplers, ru: Автосцепки, uk: Автозчепи}
    of_kinds: [coupler]
    faults: [coupler, coupler_gap, coupler_ring]
  doors:
    label: {en: Doors, ru: Двери, uk: Двері}
    faults: [doors_severity, doors]
  safety_devices:
    label: {en: Signalling and safety devices, ru: Сигнализация и приборы безопасности, uk: Сигналізація та прилади безпеки}
    faults: [als_ars, trip_device, speedometer, signal_devices, seal_missing]
  communication:
    label: {en: Radio and announcements, ru: Связь и оповещение, uk: Зв’язок і оповіщення}
    faults: [train_radio, public_address, passenger_intercom]
  body:
    label: {en: "Body, cab and saloon", ru: "Кузов, кабина и салон", uk: "Кузов, кабіна й салон"}
    faults: [equipment_missing, lighting, ventilation, cab, saloon]
  track:
    label: {en: Track and tunnel, ru: Путь и тоннель, uk: Колія й тунель}
    of_kinds: [track, turnout, tunnel]
  escalator:
    label: {en: Escalator, ru: Эскалатор, uk: Ескалатор}
    of_kinds: [escalator]
  other:
    label: {en: Another system, ru: Другая система, uk: Інша система}

repair_causes:
  wear: {en: Wear, ru: Износ, uk: Знос}
  breakage: {en: Breakage or crack, ru: Излом или трещина, uk: Злам або тріщина}
  loose: {en: Loose or out of adjustment, ru: Ослабление или разрегулировка, uk: Ослаблення або розрегулювання}
  dirt: {en: Dirt or moisture, ru: Загрязнение или влага, uk: Забруднення або волога}
  electrical: {en: Electrical failure, ru: Электрический отказ, uk: Електрична відмова}
  leak: {en: Leak, ru: Утечка, uk: Витік}
  workmanship: {en: Earlier work or a poor part, ru: Качество ремонта или детали, uk: Якість ремонту або деталі}
  outside: {en: Damage from outside, ru: Внешнее повреждение, uk: Зовнішнє пошкодження}
  unknown: {en: Not found, ru: Не установлена, uk: Не встановлено}

repair_actions:
  replaced: {en: Replaced, ru: Замена, uk: Заміна}
  repaired: {en: Repaired, ru: Ремонт, uk: Ремонт}
  adjusted: {en: Adjusted or fastened, ru: Регулировка или крепление, uk: Регулювання або кріплення}
  cleaned: {en: Cleaned or greased, ru: Очистка или смазка, uk: Очищення або змащування}
  machined: {en: Turned or ground, ru: Обточка или шлифовка, uk: Обточування або шліфування}
  checked: {en: Checked and found sound, ru: Проверка без замечаний, uk: Перевірка без зауважень}
