"""The words that job lists use, in the main European languages, Chinese and Japanese.

Each text is a list with commas between its entries. Case, accents, spaces and punctuation do not
count. To teach the readers a field, give it `Words` here and enter it in `vocabulary.FIELDS`.
"""

# ruff: noqa: RUF001

from typing import NamedTuple


class Words(NamedTuple):
    """The headers of one field, in groups. A header in an earlier group is preferred.

    Attributes:
        plain: Headers that leave no doubt.
        other: Looser and foreign ones. A notice says how such a header was taken.
    """

    plain: tuple[str, ...]
    other: tuple[str, ...] = ()


# Under these headers a time may be for a whole lot, although it is charged to every piece.
SETUP = (
    "setup, rüsten, rüst, einrichten, réglage, préparation, preparación, preparação, attrezzaggio,"
    "instel, ställ, przezbrojenie, przezbrojenia, seřízení, наладка, наладки, 准备, 準備, 段取,"
    "段取り"
)
TEARDOWN = "teardown, abrüsten, abrüst, démontage, desmontaje, smontaggio, 後段取り"

# How a language says "time of ...". Each of the `other` words of a time may stand in the braces.
TIME_OF = (
    "{}, {} time, {}zeit, {}szeit, {}dauer, {}tijd, {}tid, {}stid, temps de {}, temps d'{},"
    "temps {}, durée de {}, tiempo de {}, tiempo {}, tempo de {}, tempo di {}, tempo {}, czas {},"
    "čas {}, doba {}, время {}, {}时间, {}時間"
)

NAME = Words(
    (
        "name, names, job name, part name, task name, item name, product name",
        "job, jobs, part, parts, task, item, product, workpiece, component",
        "id, job id, part id, task id, job no, job number, part no, part number, order, order no,"
        "sku",
        "description, part description, label, j",
    ),
    (
        "teil, bauteil, werkstück, artikel, produkt, pièce, article, produit, nom, pieza, artículo,"
        "producto, nombre de pieza, peça, artigo, produto, nome, pezzo, articolo, prodotto, naam,"
        "onderdeel, namn, detalj, nazwa, część, detal, název, díl, деталь, изделие, наименование,"
        "название, 名称, 品名, 零件, 零件名称, 工件, 产品, 产品名称, 部品, 部品名, 製品, 製品名,"
        "品目, ワーク, file, file name, model, sample, sample id, sample name, probe, échantillon,"
        "muestra, campione",
        "work order, order number, item no, item number, material, auftrag, teilenummer,"
        "artikelnummer, bezeichnung, benennung, référence, désignation, referencia, descripción,"
        "nombre, descrição, codice, descrizione, omschrijving, артикул, 物料, 料号, 品番, 図番,"
        "kurztext, materialnummer, sachnummer",
    ),
)

# Some of these are headers of the name too. Such a column is the work order only if another
# column is the name.
WORK_ORDER = Words(
    (
        "work order, work order no, work order number, work order id",
        "order, order no, order number, order id, production order, manufacturing order,shop order",
    ),
    (
        "wo no, wo number, job no, job number, auftrag, auftragsnummer, auftragsnr,"
        "fertigungsauftrag, ordre de fabrication, orden de fabricación, orden de trabajo,"
        "ordem de produção, ordine di produzione, commessa, werkorder, zlecenie, zakázka, заказ,"
        "工单, 工单号, 订单号, 製造オーダー, 製番",
    ),
)

# In a list that has a column of steps, these are headers of the work order too.
ROUTED_ORDER = "job, job id, wo, mo, of, fa, fa nr, ordre, orden, ordem, ordine"

WORK_CENTRE = (
    "work center, work centre, work centers, work centres, work ctr, wc, machine group,"
    "resource group, arbeitsplatz, arbpl, maschinengruppe, poste de charge, poste de travail,"
    "centre de charge, centro de trabajo, centro de trabalho, centro di lavoro, werkplek,"
    "bewerkingsplaats, produktionsgrupp, gniazdo, pracoviště, рабочий центр, 工作中心"
)

JOB_WORDS = {
    "name": NAME,
    "processing": Words(
        (
            "processing, processing time, processing times, process time, proc time, duration,"
            "cycle time, machining time, machine time, run time, p, p_j, p_i",
            "time, times, durations, cycle, machining",
        ),
        (
            "run, estimated print time, estimated printing time, unit time, time per piece,"
            "print time, printing time, print duration, build time, operation time, cure time,"
            "test time, cutting time, bearbeitung, zyklus, taktzeit, laufzeit, stückzeit,"
            "maschinenzeit, druckzeit, prozesszeit, cycle, usinage, traitement, temps machine,"
            "impression, ciclo, mecanizado, procesamiento, tiempo de proceso, tiempo de máquina,"
            "impresión, usinagem, processamento, lavorazione, tempo macchina, bewerking, cyclus,"
            "bearbetning, cykel, obróbka, obróbki, cyklu, obrábění, обработка, обработки, цикл,"
            "цикла, машинное время, 加工, 处理, 処理, 节拍, 周期, 打印, サイクル, サイクルタイム",
            "estimated time, dauer, zeit, durée, temps, duración, tiempo, duração, durata, tempo,"
            "duur, tijd, tid, czas, czas trwania, čas, doba, время, длительность, 时间, 時間, 工时,"
            "所要時間",
        ),
    ),
    "load": Words(
        ("load, load time, loading, loading time, setup, setup time, s, s_j, s_i",),
        (
            "beladen, belade, beladung, laden, lade, einlegen, chargement, carga, carregamento,"
            "carico, laad, laddning, załadunek, załadunku, nakládání, загрузка, загрузки, 上料,"
            "装夹, 装载, 着, 取付, 取り付け, 投入, ロード, prep",
            SETUP,
        ),
    ),
    "unload": Words(
        (
            "unload, unload time, unloading, unloading time, removal time, teardown,"
            "teardown time, t, t_j, t_i",
        ),
        (
            "removal, entladen, entlade, entladung, entnahme, déchargement, descarga, scarico,"
            "descarregamento, ontladen, ontlaad, lossen, lossning, rozładunek, rozładunku,"
            "vykládání, выгрузка, выгрузки, разгрузка, разгрузки, 下料, 卸料, 卸载, 脱, 取外し,"
            "取り外し, 取出し, 取り出し, アンロード",
            TEARDOWN,
        ),
    ),
    "release": Words(
        (
            "release, release time, release date, ready, ready time, arrival, arrival time,"
            "earliest start, available from, r, r_j, r_i",
        ),
        (
            "received, material available, material date, freigabe, eingang, eckstart, disponible,"
            "date de disponibilité, disponibile dal, beschikbaar vanaf, tillgänglig från,"
            "ankunft, verfügbar ab, frühester start, arrivée, début au plus tôt, llegada, chegada,"
            "arrivo, aankomst, ankomst, przybycia, поступления, 到达, 到着",
        ),
    ),
    "quantity": Words(
        (
            "quantity, qty, order quantity, order qty",
            "count, pieces, pcs, copies, batch size, lot size",
        ),
        (
            "planned qty, planned quantity, plan qty, qty planned, required qty, required quantity,"
            "qty required, req qty, qty ordered, ordered qty, quantity ordered, target qty,"
            "target quantity, production qty, job qty, lot qty, batch qty, total qty, sollmenge,"
            "make qty, make quantity, operation qty, vorgangsmenge, gesamtmenge,"
            "planmenge, auftragsmenge, 计划数量, 订单数量, 生产数量, 計画数, 生産数, 注文数",
            "no of parts, number of parts, no of pieces, number of pieces, demand, menge, anzahl,"
            "stückzahl, stück, stk, quantité, qté, nombre de pièces, cantidad, cant, piezas,"
            "quantidade, qtd, qtde, quantità, qtà, pezzi, aantal, hoeveelheid, antal, ilość,"
            "liczba sztuk, množství, počet, počet kusů, количество, кол-во, 数量, 數量, 件数, 個数",
            "replicates, qty pcs, 数量/件, 数量/个, losgröße, taille de lot, tamaño de lote, 批量",
        ),
    ),
    "open": Words(
        (),
        (
            "open qty, open quantity, qty open, remaining qty, remaining quantity, qty remaining,"
            "quantity remaining, outstanding qty, balance qty, qty to make, qty due, offene menge,"
            "quantità residua, quantidade pendente, restaantal, pozostało, vorgangsrestmenge,"
            "restmenge, quantité restante, reste à produire, cantidad pendiente, 剩余数量, 残数",
            "open, open pieces, pieces open, remaining, pieces left, qty left, offen",
        ),
    ),
    "done": Words(
        ("done, qty done, done qty, quantity done, pieces done, finished pieces",),
        (
            "completed qty, qty completed, qty complete, completed quantity, quantity completed,"
            "finished qty, qty finished, good qty, qty good, produced qty, qty produced, qty made,"
            "confirmed qty, gutmenge, istmenge, fertigmenge, quantité réalisée, cantidad producida,"
            "quantità prodotta, quantidade produzida, rückgemeldete menge, 完成数量, 完了数",
            "finished, completed, produced, fertig, erledigt, fait, terminé, hecho, terminado,"
            "fatto, feito, gereed, klart, wykonano, hotovo",
        ),
    ),
    "scrap": Words(
        ("scrap, scrapped, scrap pieces",),
        ("scrap qty, ausschuss, rebut, rebuts, rechazo, scarto, scarti, refugo, afkeur, braki",),
    ),
    "due": Words(
        ("due, due date, due time, due at, due by, deadline, d_j, d_i",),
        (
            "delivery date, need by, needed by, required date, termin, liefertermin, endtermin,"
            "fällig, fälligkeit, fällig am, échéance, date d'échéance, date de livraison, entrega,"
            "fecha de entrega, vencimiento, prazo, data de entrega, scadenza, data di consegna,"
            "promised date, promise date, promised, ship date, due on, lieferdatum, wunschtermin,"
            "eckende, eckendtermin, délai, date limite, plazo, fecha límite, consegna,"
            "opleverdatum, leveransdatum, termin realizacji, termín dodání,"
            "leverdatum, срок, 交期, 交货期, 交货日期, 納期",
        ),
    ),
    "weight": Words(
        ("tardiness weight, priority weight, w_j, w_i", "weight"),
        ("gewichtung, pondération, ponderación, ponderazione, ponderação, weging",),
    ),
    "eligible": Words(
        (
            "eligible, eligible machines, allowed machines, can run on",
            "machine, work centre, work center",
        ),
        (
            "instrument, instruments, equipment, anlage, maskin, workstation, printer, printers,"
            "maschine, maschinen, máquina, máquinas, macchina, macchine, maszyna, stroj, станок,"
            f"机床, 机台, 设备, 機械, 設備, 号機, {WORK_CENTRE}",
        ),
    ),
    "family": Words(
        ("family, part family, product family, setup family, job family",),
        ("familie, teilefamilie, rüstfamilie, famille, familia, famiglia, familj, rodzina,产品族",),
    ),
    "changeover": Words(
        ("changeover, changeovers, changeover time",),
        (
            "umrüsten, umrüst, changement de série, cambio de formato, cambio, cambio formato,"
            "troca, omstel, omställning, переналадка, 换型, 换模, 段取り替え",
        ),
    ),
    "max_wait": Words(
        (
            "max wait, maximum wait, longest wait, max waiting, max wait time, max waiting time,"
            "wait limit, may wait",
        ),
        (
            "max wartezeit, maximale wartezeit, attente max, espera máxima, attesa massima,"
            "max wachttijd, max väntetid",
        ),
    ),
    "pausable": Words(
        ("pausable, may pause, can pause",),
        (
            "interruptible, resumable, unterbrechbar, pausierbar, interrumpible, interrompibile,"
            "interrompível, onderbreekbaar, avbrytbar, przerywalne, přerušitelné",
        ),
    ),
    "step": Words(
        (
            "step, step no, step number, operation no, operation number, op no, op number, op seq,"
            "operation seq, operation sequence, oper no, oper seq",
        ),
        (
            "vorgangsnummer, vorgangsnr, vorgang nr, arbeitsfolge, afo, ag nr, n° opération,"
            "nº operación, nr operacji",
            "op, opr, oper, sequence, seq, seq no, vorgang, vrg, schritt, étape, phase, fase, paso,"
            "etapa, stap, steg, krok",
            "operation, operations, steps, stage, arbeitsgang, operación, operazione, operação,"
            "bewerkingsnummer, operacja, operace, операция, 工序, 工程",
        ),
    ),
    "transfer": Words(
        ("transfer, transfer batch, transfer quantity, transfer qty",),
        (
            "transfer lot, send ahead, send ahead qty, send ahead quantity, overlap qty,"
            "weitergabemenge, mindestweitergabemenge, transportlos, lot de transfert,"
            "lote de transferencia, lotto di trasferimento, overdrachtsaantal, överföringsantal,"
            "partia transportowa, dopravní dávka",
        ),
    ),
    "after": Words(
        ("after, comes after, predecessor, predecessors, depends on",),
        (
            "vorgänger, nach, après, prédécesseur, prédécesseurs, antécédents, después de,"
            "predecesor, predecesoras, dopo, predecessori, depois de, predecessoras, voorganger,"
            "voorgangers, efter, föregångare, poprzednik, předchůdce, 前工程",
        ),
    ),
    "lag": Words(
        ("lag, lag time, time lag, min lag, minimum lag, wait before",),
        (
            "queue, zeitabstand, mindestabstand, übergang, décalage, desfase, ritardo minimo,"
            "defasagem, overgang, fördröjning, odstęp, prodleva",
        ),
    ),
    "running_on": Words(
        (
            "running on, started on, on machine",
            "läuft auf, en cours sur, en curso en, in corso su, draait op",
        )
    ),
    "started": Words(
        (
            "running since, started, started at, actual start",
            "läuft seit, en cours depuis, en curso desde, in corso dal, draait sinds",
        )
    ),
    "unloading": Words(("unloading since", "entladen seit, déchargement depuis, descarga desde")),
    "running_until": Words(
        (
            "running until, will end, will end at",
            "läuft bis, en cours jusqu'à, en curso hasta, in corso fino a, draait tot",
        )
    ),
    "machines": Words(("machines",)),
    "servers": Words(("servers",)),
    "breaks": Words(("breaks",)),
    "resolution": Words(("resolution",)),
    "unit": Words(
        ("time unit", "unit, units"),
        (
            "uom, zeiteinheit, einheit, unité, unidad, unidade, unità, eenheid,"
            "jednostka, 单位, 単位",
        ),
    ),
}

# These come before a machine's name, in the header of its column of times.
ON_MACHINE = "time on, processing on, processing time on, cycle time on, duration on"

NO_LIMIT = (
    "unlimited, no limit, none, inf, infinity, ∞, unbegrenzt, illimité, ilimitado, illimitato"
)
ANY_MACHINE = (
    "any, all, everyone, everybody, alle, tous, toutes, todas, todos, tutte, tutti, alla,"
    "wszystkie, *"
)
YES = "yes, true, 1, y, ja, oui, sí, sim, tak, ano, wahr, vrai"
NO = "no, false, 0, n, nein, non, não, nee, nej, nie, ne, falsch, faux"
ALWAYS = "always, immer, toujours, siempre, sempre, altijd, alltid, zawsze, vždy"
CHECK_MARKS = "x, ×, ✓, ✔, ☑, ok"

SCHEDULE_WORDS = {
    "name": NAME,
    "start": Words(("loading start", "start, start time, load start, begin")),
    "machine": Words(("machine name", "machine, machine no, machine number")),
    "load_server": Words(("load server, loaded by",)),
    "unload_server": Words(("unload server, unloaded by",)),
    "unload_start": Words(("unload start",)),
    "completion": Words(("completion, completion time, end, end time, finish, finish time",)),
    "instance": Words(("instance",)),
    # These follow from the others, and are not read.
    **{
        field: Words((field,)) for field in ("changeover_start", "processing_end", "due", "late_by")
    },
}

# If a column is left out and its header has one of these words, a notice warns that the plan does
# not allow for it. The keys are what the notice says.
NOT_PLANNED = {
    "due dates": (
        "delivery, finish date, tat, turnaround, lead time, termin, délai, livraison, consegna,交货"
    ),
    "priorities (a column weight gives the cost of being late)": (
        "priorit, prio, prioridad, priorytet, urgent, приоритет, 优先, 優先"
    ),
    "tools and fixtures (a column family groups the jobs that share them)": (
        "fixture, tool, werkzeug"
    ),
    "waiting (a column max wait allows it)": (
        "wait, waiting, wartezeit, attente, espera, attesa, 等待, 待ち"
    ),
    "a job's shift": "shift, schicht, équipe, turno, смена, 班次, シフト",
}

# Units of time, besides the spellings that the model knows.
MORE_UNITS = {
    "ms": "millisekunden, мс, 毫秒, ミリ秒",
    "s": (
        "sekunde, sekund, sekundy, sekunder, seconde, secondes, seconden, secondi, seg, segs,"
        "segundo, segundos, sn, saniye, с, сек, секунд, секунды, 秒, 秒钟, 초"
    ),
    "min": (
        "minuto, minutos, minuti, minut, minuty, minuter, dk, dakika, мин, минут, минуты, хв, 分,"
        "分钟, 分鐘, 분"
    ),
    "h": (
        "stunde, heure, heures, hora, horas, ora, ore, uur, uren, tim, timmar, godz, godziny, hod,"
        "hodiny, saat, ч, час, часа, часы, часов, 小时, 小時, 時間, 時, 시간"
    ),
    "d": "tag, tage, jour, jours, día, días, giorni, dagen, dni, дн, дней, 天, 日",
}
IN = "in, en, em, w, v, в"  # As in "time in minutes".
PER = "per, pro, je, par, por, for, für, pour, na, на, за"
PIECE = (
    "pc, pcs, pce, piece, pieces, part, parts, unit, units, item, items, ea, each, x, ×, job,"
    "cycle, op, operation, st, stk, stck, stück, teil, teile, pieza, piezas, pza, pzas, ud, uds, u,"
    "un, unidad, unidades, unité, unités, peça, peças, pç, pz, pezzo, pezzi, stuk, stuks, szt, ks,"
    "шт, штук, 个, 個, 件, 本, 枚, 台, 只"
)
LOT = (
    "lot, lots, batch, order, run, los, charge, auftrag, série, lote, lotto, partij, partia, dávka,"
    "партия, партию, 批, 批次, ロット"
)

TOTAL = (
    "total, totals, subtotal, sum, result, summe, zwischensumme, gesamt, gesamtsumme, insgesamt,"
    "ergebnis, teilergebnis, gesamtergebnis, somme, totaux, résultat, suma, soma, totales, totale,"
    "subtotale, somma, totaal, subtotaal, eindtotaal, summa, totalsumma, delsumma, totalt, i alt,"
    "yhteensä, razem, ogółem, celkem, součet, spolu, összesen, végösszeg, toplam, σύνολο, итого,"
    "итог, всего, сумма, разом, σ, ∑, 合计, 总计, 小计, 汇总, 合計, 總計, 総計, 小計, 集計,"
    "합계, 소계, välisumma, ukupno, skupaj, kokku, kopā, iš viso, общо, всього, jumlah, tổng,"
    "รวม, المجموع"
)
STATISTIC = (
    "average, avg, mean, median, minimum, maximum, min, max, count, mittelwert, durchschnitt, ø,"
    "anzahl, moyenne, promedio, media, gemiddelde, medel, średnia, průměr, среднее, 平均, 평균"
)
