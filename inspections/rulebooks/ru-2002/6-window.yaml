books:
  window: {en: Night window book, ru: Журнал ночного окна, uk: Журнал нічного вікна}

roles:
  reporter:
    label: {en: Reported by, ru: Доложил, uk: Доповів}
    meaning: performed
    right: report

actions:
  window_request:
    label: {en: Request for night work, ru: Заявка на ночные работы, uk: Заявка на нічні роботи}
    book: window
    signers: [requester]
    routine: true
  window_withdrawal:
    label: {en: Request withdrawn, ru: Заявка снята, uk: Заявку знято}
    book: window
    signers: [reporter]
    routine: true
  power_off:
    label: {en: Power off, ru: Напряжение снято, uk: Напругу знято}
    book: window
    signers: [dispatcher]
    routine: true
  earth_placed:
    label: {en: Earth placed, ru: Закоротка установлена, uk: Закоротку встановлено}
    book: window
    signers: [reporter]
    routine: true
  earth_removed:
    label: {en: Earth removed, ru: Закоротка снята, uk: Закоротку знято}
    book: window
    signers: [reporter]
    routine: true
  gang_in:
    label: {en: Gang in, ru: Бригада вошла в тоннель, uk: Бригада ввійшла до тунелю}
    book: window
    signers: [reporter]
    routine: true
  gang_out:
    label: {en: Gang out, ru: Бригада вышла из тоннеля, uk: Бригада вийшла з тунелю}
    book: window
    signers: [reporter]
    routine: true
  works_train_out:
    label: {en: Works train on the line, ru: Хозяйственный поезд вышел на линию, uk: Господарський поїзд вийшов на лінію}
    book: window
    signers: [reporter]
    routine: true
  works_train_back:
    label: {en: Works train back, ru: Хозяйственный поезд вернулся, uk: Господарський поїзд повернувся}
    book: window
    signers: [reporter]
    routine: true
  clear_for_power:
    label: {en: Clear for power, ru: Линия готова к подаче напряжения, uk: Лінія готова до подання напруги}
    book: window
    signers: [dispatcher]
    routine: true
  power_on:
    label: {en: Power on, ru: Напряжение подано, uk: Напругу подано}
    book: window
    signers: [dispatcher]
    routine: true

window:
  least:
    label: {en: Night window, ru: Ночное окно, uk: Нічне вікно}
    hours: 2
    source: &length {doc: ru-model, clause: 102, standing: provisional}
  for_machines:
    label: {en: Night window for a machine gang, ru: Ночное окно для машинного комплекса, uk: Нічне вікно для машинного комплексу}
    hours: 5
    source: *length
  contractor_permit:
    label: {en: A contractor’s permit is completed, ru: Наряд подрядчика оформляется, uk: Наряд підрядника оформлюється}
    days: 2
    source: {doc: ru-2002, clause: 10.9, standing: commentary}
